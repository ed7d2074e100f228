// Cuts the blades out of a card, and lights them like the ground that they stand on.

#include "../common/daylight.glsl"

uniform sampler2D uAtlas;
uniform vec3 uTint;

in vec3 vPosition;
in vec2 vUv;
in float vUp;
flat in vec4 vSurface;
out vec4 oColor;

void main() {
    vec4 texel = texture(uAtlas, vUv);
    if (texel.a < 0.4) discard;
    // Darker at the root, where the blades shade each other.
    vec3 albedo = texel.rgb * uTint * mix(0.65, 1.1, vUp);
    oColor = vec4(hazed(lit(albedo, vSurface.xyz, vSurface.w), vPosition), 1.0);
}
