// Evaluates the material once for each texel of a page.

#include "material.glsl"

uniform vec3 uEye;

in vec3 vPosition;
out vec4 oColor;

void main() {
    oColor = vec4(shadeGround(vPosition, distance(vPosition, uEye)), 1.0);
}
