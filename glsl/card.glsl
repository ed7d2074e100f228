// Hands a corner of a card to card.frag: a grass clump, or a distant tree.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"

out vec2 vUv;
flat out vec4 vLight;
flat out vec3 vAir;

// `fade` is the share of the card's pixels that are drawn.
void emitCorner(vec3 position, vec2 uv, vec3 light, float fade) {
    vec4 haze = hazeAt(position);
    vUv = uv;
    vLight = vec4(light * haze.a, fade);
    vAir = haze.rgb;
    projectAndClip(position);
}
