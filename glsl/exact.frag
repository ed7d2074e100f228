// Evaluates the material at every pixel.

#include "material.glsl"

in vec3 vPosition;
#ifdef HAZE
in vec4 vHaze;
#endif
out vec4 oColor;

void main() {
    oColor = vec4(shadeGround(vPosition, length(vPosition)), 1.0);
#ifdef HAZE
    oColor.rgb = oColor.rgb * vHaze.a + vHaze.rgb;
#endif
}
