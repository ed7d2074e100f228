// The fragment shader's half of the air in front of a surface; air_vertex.glsl is the other half.

#include "mist.glsl"

in vec4 vHaze; // rgb: what the haze adds. a: the share of the colour that is left.
#ifdef MIST
in vec3 vMistPosition; // relative to the eye
#endif

// The haze and the mist in front of this pixel. The surface's colour becomes colour * a + rgb.
vec4 airAtPixel() {
#ifdef MIST
    return withMist(vHaze, vMistPosition);
#else
    return vHaze;
#endif
}

// A lit colour as the eye sees it at this pixel.
vec3 throughAir(vec3 color) {
    vec4 air = airAtPixel();
    return color * air.a + air.rgb;
}
