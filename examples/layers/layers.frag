// The weighted mean of the layers' textures.

// `surfaceAt`, `lit` and `hazed` stand for your engine's own normals, light and fog.
#include "../common/daylight.glsl"

const int LAYERS = 5;
// Each layer's colour when inspecting.
const vec3 FLAT_COLORS[LAYERS] = vec3[](
    vec3(0.1, 0.7, 0.1), vec3(0.9, 0.5, 0.0), vec3(0.7, 0.1, 0.1), vec3(1.0), vec3(0.1, 0.3, 0.9));

uniform sampler2DArray uTextures;
uniform int uLayerCount;
uniform vec2 uHeightBands[LAYERS]; // from x to y, in metres
uniform vec2 uSlopeBands[LAYERS];  // from x to y
uniform float uStrengths[LAYERS];
uniform float uSizes[LAYERS]; // metres a repeat
uniform bool uInspect;

in vec3 vPosition;
out vec4 oColor;

// 1 in the middle of a range, falling to 0 at its ends, and 0 outside it.
float band(float value, vec2 range) {
    float x = 2.0 * (value - range.x) / (range.y - range.x) - 1.0;
    return max(1.0 - x * x, 0.0);
}

void main() {
    vec4 surface = surfaceAt(vPosition);
    float height = vPosition.y;
    float slope = 1.0 - surface.y;

    vec3 sum = vec3(0.0);
    float total = 0.0;
    for (int layer = 0; layer < uLayerCount; ++layer) {
        float weight = band(height, uHeightBands[layer]) * band(slope, uSlopeBands[layer]) * uStrengths[layer];
        // The first layer always has a trace of weight, too little to show beside any claim. Without the
        // trace, ground that no layer claims would divide by 0.
        if (layer == 0) weight += 1e-6;
        vec3 color = texture(uTextures, vec3(vPosition.xz / uSizes[layer], float(layer))).rgb;
        sum += weight * (uInspect ? FLAT_COLORS[layer] : color);
        total += weight;
    }
    oColor = vec4(hazed(lit(sum / total, surface.xyz, surface.w), vPosition), 1.0);
}
