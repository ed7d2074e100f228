// Evaluates the terrain's material once for each texel of a page. Frames then read the page, and not the material.

#include "material.glsl"

// The place of the eye that the page is baked for, in the space of vPosition. Details fade with the distance from it.
uniform vec3 uEye;
#ifdef GLOSS
uniform bool uIsGlossPage; // whether this draws the page's small companion, which holds its normals and its gloss
#endif

in vec3 vPosition; // along the terrain's own axes, from the patch's origin
out vec4 oColor;   // a field of LitGround; a normal has -1 stored as 0

void main() {
    LitGround ground = shadeGround(vPosition, distance(vPosition, uEye));
    oColor = ground.color;
#ifdef GLOSS
    oColor = uIsGlossPage ? vec4(ground.surface.xyz * 0.5 + 0.5, ground.surface.w) : oColor;
#endif
}
