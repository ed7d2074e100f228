// Evaluates the terrain's material once for each texel of a page. Frames then read the page, and not the material.

#include "material.glsl"

// The place of the eye that the page is baked for, in the space of vPosition. Details fade with the distance from it.
uniform vec3 uEye;

in vec3 vPosition; // along the terrain's own axes, from the patch's origin
out vec4 oColor;   // the lit ground, without haze

void main() {
    oColor = vec4(shadeGround(vPosition, distance(vPosition, uEye)), 1.0);
}
