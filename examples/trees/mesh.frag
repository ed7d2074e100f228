// Cuts the branches out of the mesh's cards, and lights them.

// `lit` and `hazed` stand for your engine's own light and fog.
#include "../common/daylight.glsl"
#include "cutout.glsl"
#include "dither.glsl"

uniform sampler2D uTexture;
uniform vec3 uTint; // white, except when inspecting

in vec3 vPosition;
in vec3 vNormal;
in vec2 vUv;
flat in float vSun;
flat in float vBillboardShare;
out vec4 oColor;

void main() {
    // The fetch comes before any discard, since choosing a mipmap needs the neighbouring pixels.
    vec4 texel = texture(uTexture, vUv);
    if (texel.a < LEAST_ALPHA || isBillboardPixel(vBillboardShare)) discard;
    oColor = vec4(hazed(lit(texel.rgb * uTint, normalize(vNormal), vSun), vPosition), 1.0);
}
