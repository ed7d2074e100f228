// Grass and stones, each at a near and a far scale.

#include "../common/daylight.glsl"

uniform sampler2D uGrass;
uniform sampler2D uScree;
uniform sampler2D uPatches;
uniform float uTileSize;
uniform float uDetailScale;
uniform float uFadeStart; // in metres
uniform float uFadeWidth; // in metres
uniform bool uInspect;

// How many metres one repeat of the patches spans.
const float PATCH_SIZE = 90.0;
// How much slope the patches add or take away, from black to white. Slope is 1 - normal.y.
const float PATCH_STRENGTH = 0.2;
// Stones start to show on this slope.
const float STONES_START = 0.12;
// Stones hide the grass from this slope on.
const float STONES_FULL = 0.16;
// The near scale's tint when inspecting.
const vec3 NEAR_TINT = vec3(2.0, 1.0, 0.3);
// The far scale's tint when inspecting.
const vec3 FAR_TINT = vec3(0.5, 0.9, 2.5);

in vec3 vPosition;
out vec4 oColor;

// Blend the two colours. Blending the coordinates instead would make the texture swim with the camera.
vec3 twoScales(sampler2D map, vec2 uv, float far) {
    return mix(texture(map, uv * uDetailScale).rgb, texture(map, uv).rgb, far);
}

void main() {
    // The fade goes by distance, not by depth, so that it stays put when the camera turns or its planes move.
    float far = clamp((distance(vPosition, uEye) - uFadeStart) / uFadeWidth, 0.0, 1.0);

    vec4 surface = surfaceAt(vPosition);
    float patches = texture(uPatches, vPosition.xz / PATCH_SIZE).r - 0.5;
    float stony = smoothstep(STONES_START, STONES_FULL, 1.0 - surface.y + patches * PATCH_STRENGTH);
    vec2 uv = vPosition.xz / uTileSize;
    vec3 albedo = mix(twoScales(uGrass, uv, far), twoScales(uScree, uv, far), stony);

    if (uInspect) albedo *= mix(NEAR_TINT, FAR_TINT, far);
    oColor = vec4(hazed(lit(albedo, surface.xyz, surface.w), vPosition), 1.0);
}
