// Lights a point by the map of the shadows' tops. The ground and the balloon share this.

#include "../common/daylight.glsl"

// r: the height below which hills hide the sun's lower edge. g: the height below which they hide its upper edge too.
uniform sampler2D uShadowTops;
uniform bool uHasShadows;
uniform bool uInspect;

// The colour of full shade when inspecting.
const vec3 UMBRA_COLOR = vec3(0.2, 0.4, 1.0);
// The colour of partial shade when inspecting.
const vec3 PENUMBRA_COLOR = vec3(1.0, 0.5, 0.1);

// The share of the sun's disc that shows past the hills.
float sunlightAt(vec3 position) {
    // The first and the last sample lie at the centres of their texels.
    vec2 samples = vec2(textureSize(uShadowTops, 0));
    vec2 tops = texture(uShadowTops, (position.xz / LAND_SIZE * (samples - 1.0) + 0.5) / samples).rg;
    // The two tops part with the distance from the hill, so a long shadow has a wide penumbra.
    return smoothstep(tops.g, tops.r, position.y);
}

// A surface's colour as the eye sees it.
vec3 shaded(vec3 albedo, vec3 normal, vec3 position) {
    float sun = uHasShadows ? sunlightAt(position) : 1.0;
    if (uInspect && sun < 1.0) albedo = sun > 0.0 ? PENUMBRA_COLOR : UMBRA_COLOR;
    return hazed(lit(albedo, normal, sun), position);
}
