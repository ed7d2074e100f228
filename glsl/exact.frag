// Evaluates the terrain's material at every pixel, with no cache. This is the picture that the pages approximate.
// It draws the quality `exact`, and chunks whose page is missing.

#include "air_pixel.glsl"
#include "material.glsl"

in vec3 vPosition; // relative to the eye, along the terrain's own axes
out vec4 oColor;   // opaque

void main() {
    oColor = vec4(shadeGround(vPosition, length(vPosition)), 1.0);
#ifdef HAZE
    oColor.rgb = throughAir(oColor.rgb);
#endif
}
