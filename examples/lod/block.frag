// The backdrop's ground, tinted by level and with each block outlined. Its normals come from a texture
// at full resolution, so the light does not change with the level.

#include "../common/ground.glsl"

// Each level's tint, from the finest level to the coarsest.
const vec3 TINTS[6] = vec3[](vec3(1.0, 0.2, 0.15), vec3(1.0, 0.7, 0.1), vec3(0.3, 0.9, 0.2),
                             vec3(0.1, 0.75, 0.9), vec3(0.3, 0.3, 1.0), vec3(0.8, 0.3, 0.9));

// The tint's share of the colour.
const float TINT_STRENGTH = 0.45;
// The factor on the colour along a block's edge.
const float OUTLINE_BRIGHTNESS = 0.55;

in vec3 vPosition;
in vec2 vInBlock;
flat in int vLevel;
out vec4 oColor;

void main() {
    vec3 ground = groundColor(vPosition);
    vec3 color = mix(ground, TINTS[min(vLevel, 5)] * (0.25 + ground.g), TINT_STRENGTH);

    vec2 pixelsToEdge = min(vInBlock, 1.0 - vInBlock) / max(fwidth(vInBlock), 1e-6);
    color *= mix(OUTLINE_BRIGHTNESS, 1.0, smoothstep(0.3, 1.2, min(pixelsToEdge.x, pixelsToEdge.y)));
    oColor = vec4(hazed(color, vPosition), 1.0);
}
