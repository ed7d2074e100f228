// The weighted mean of the layers' textures.

#include "../../glsl/layers.glsl"
#include "../common/daylight.glsl"

const int LAYERS = 5;
const vec3 FLAT_COLORS[LAYERS] = vec3[](
    vec3(0.1, 0.7, 0.1), vec3(0.9, 0.5, 0.0), vec3(0.7, 0.1, 0.1), vec3(1.0), vec3(0.1, 0.3, 0.9));

uniform sampler2DArray uTextures;
uniform int uLayerCount;
uniform vec4 uBands[LAYERS];
uniform float uStrengths[LAYERS];
uniform float uSizes[LAYERS];
uniform bool uInspect;

in vec3 vPosition;
out vec4 oColor;

void main() {
    vec4 surface = surfaceAt(vPosition);
    float height = vPosition.y;
    float slope = 1.0 - surface.y;

    vec3 sum = vec3(0.0);
    float total = 0.0;
    for (int layer = 0; layer < uLayerCount; ++layer) {
        // Within its bands, band(height) * band(slope) * strength. Outside them it is not 0 but under
        // 1e-12, and greatest for the nearest layer, so ground that no layer claims still has a colour.
        vec4 rule = vec4(uStrengths[layer], 1e-12, 1.0, 1.0 / 1400.0);
        float weight = layerWeight(height, slope, uBands[layer], rule);
        vec3 color = texture(uTextures, vec3(vPosition.xz / uSizes[layer], float(layer))).rgb;
        sum += weight * (uInspect ? FLAT_COLORS[layer] : color);
        total += weight;
    }
    oColor = vec4(hazed(lit(sum / total, surface.xyz, surface.w), vPosition), 1.0);
}
