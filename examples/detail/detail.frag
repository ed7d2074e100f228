// Grass and stones, each at a near and a far scale.

#include "../common/daylight.glsl"

uniform sampler2D uGrass;
uniform sampler2D uScree;
uniform sampler2D uPatches;
uniform float uTileSize;
uniform float uDetailScale;
uniform vec2 uFade; // start, width
uniform bool uInspect;

in vec3 vPosition;
out vec4 oColor;

// Blend the two colours. Blending the coordinates instead would make the texture swim with the camera.
vec3 twoScales(sampler2D map, vec2 uv, float far) {
    return mix(texture(map, uv * uDetailScale).rgb, texture(map, uv).rgb, far);
}

void main() {
    // By distance, not by depth, so that the fade stays put when the camera turns or its planes move.
    float far = clamp((distance(vPosition, uEye) - uFade.x) / uFade.y, 0.0, 1.0);

    vec4 surface = surfaceAt(vPosition);
    float patches = texture(uPatches, vPosition.xz / 90.0).r - 0.5;
    float stony = smoothstep(0.12, 0.16, 1.0 - surface.y + patches * 0.2);
    vec2 uv = vPosition.xz / uTileSize;
    vec3 albedo = mix(twoScales(uGrass, uv, far), twoScales(uScree, uv, far), stony);

    if (uInspect) albedo *= mix(vec3(2.0, 1.0, 0.3), vec3(0.5, 0.9, 2.5), far);
    oColor = vec4(hazed(lit(albedo, surface.xyz, surface.w), vPosition), 1.0);
}
