// Evaluates the material once for each texel of a page.

#include "material.glsl"

uniform float uRange; // the distance from which one of these texels covers one pixel

in vec3 vPosition;
out vec4 oColor;

void main() {
    oColor = vec4(shadeGround(vPosition, uRange), 1.0);
}
