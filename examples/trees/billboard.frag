// Cuts the tree out of the billboard's pictures, and lights the tree just as `mesh.frag` does.

// `lit` and `hazed` stand for your engine's own light and fog.
#include "../common/daylight.glsl"
#include "dither.glsl"

// A pixel is drawn if the tree covers at least this share of it. With less, billboards are fatter than
// meshes; with more, they are thinner.
const float LEAST_COVERAGE = 0.4;
// The pictures are read this many mipmap levels finer than usual. Filtering would otherwise leave a billboard
// softer than its mesh, whose branches have hard edges.
const float MIPMAP_BIAS = -1.0;

uniform sampler2DArray uColors;
uniform sampler2DArray uNormals;
uniform vec3 uTint; // white, except when inspecting

in vec3 vPosition;
in vec2 vUv;
flat in mat3 vTurn;
flat in float vLayer;
flat in float vSun;
flat in float vBillboardShare;
out vec4 oColor;

// Blends the pictures from just below and just above the eye's elevation. Taking only the nearest picture
// would make the tree pop as the eye rises.
vec4 blendPictures(sampler2DArray pictures) {
    vec4 below = texture(pictures, vec3(vUv, floor(vLayer)), MIPMAP_BIAS);
    vec4 above = texture(pictures, vec3(vUv, ceil(vLayer)), MIPMAP_BIAS);
    return mix(below, above, fract(vLayer));
}

void main() {
    // The fetches come before any discard, since choosing a mipmap needs the neighbouring pixels.
    vec4 color = blendPictures(uColors);
    vec4 packedNormal = blendPictures(uNormals);
    float coverage = color.a;
    if (coverage < LEAST_COVERAGE || !isBillboardPixel(vBillboardShare)) discard;

    // Filtering has mixed in the pictures' background of zeros. Dividing by the coverage takes it out again.
    vec3 albedo = color.rgb / coverage;
    // The normal is a mean over many branches, and is left short. At full length, it would catch more sun than
    // the branches do on average, and billboards would be paler than meshes.
    vec3 normal = vTurn * (packedNormal.xyz / coverage * 2.0 - 1.0);
    oColor = vec4(hazed(lit(albedo * uTint, normal, vSun), vPosition), 1.0);
}
