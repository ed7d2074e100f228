// Evaluates the terrain's material at every pixel, with no cache. This is the picture that the pages approximate.
// It draws the quality `exact`, and chunks whose page is missing.

#include "material.glsl"

in vec3 vPosition; // relative to the eye, along the terrain's own axes
#ifdef HAZE
in vec4 vHaze;     // rgb: what the air adds. a: the share of the colour that is left.
#endif
out vec4 oColor;   // opaque

void main() {
    oColor = vec4(shadeGround(vPosition, length(vPosition)), 1.0);
#ifdef HAZE
    oColor.rgb = oColor.rgb * vHaze.a + vHaze.rgb;
#endif
}
