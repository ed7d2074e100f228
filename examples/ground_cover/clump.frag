// Cuts the blades out of a card, and lights them like the ground that they stand on.

#include "../common/daylight.glsl"

uniform sampler2D uAtlas;
uniform vec3 uTint;

// A texel with less alpha than this is a hole.
const float LEAST_ALPHA = 0.4;
// The factor on the colour at the root, where the blades shade each other.
const float ROOT_BRIGHTNESS = 0.65;
// The factor on the colour at the top of a card.
const float TIP_BRIGHTNESS = 1.1;

in vec3 vPosition;
in vec2 vUv;
in float vUp;
flat in vec4 vSurface;
out vec4 oColor;

void main() {
    vec4 texel = texture(uAtlas, vUv);
    if (texel.a < LEAST_ALPHA) discard;
    vec3 albedo = texel.rgb * uTint * mix(ROOT_BRIGHTNESS, TIP_BRIGHTNESS, vUp);
    oColor = vec4(hazed(lit(albedo, vSurface.xyz, vSurface.w), vPosition), 1.0);
}
