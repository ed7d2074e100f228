// Hands a corner of a card to card.frag. A card is a flat picture of a clump of grass or of a distant tree.
// Light and haze are worked out here, in the vertex shader, since cards overlap and their pixels must be cheap.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"

out vec2 vUv;         // the place in the card's texture
flat out vec4 vLight; // rgb: the light, dimmed by the haze. a: the share of the card's pixels that are drawn.
flat out vec3 vAir;   // the colour that the haze adds

// `position` is relative to the eye, `light` multiplies the texture, and `fade` is the share of pixels that are drawn.
void emitCorner(vec3 position, vec2 uv, vec3 light, float fade) {
    vec4 haze = hazeAt(position);
    vUv = uv;
    vLight = vec4(light * haze.a, fade);
    vAir = haze.rgb;
    projectAndClip(position);
}
