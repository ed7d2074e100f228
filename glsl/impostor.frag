// A pixel of an impostor: a cut-out picture with one haze for the whole card. impostor.vert supplies the inputs.
//
// A round tree's pictures hold their light, and take one fetch. With the option SIDES the pictures show each side of
// the tree, and are lit here. With LEAF_COLORS the leaves are recoloured. Either takes a second fetch.

#include "cutout.glsl"

uniform sampler2D uMap; // the pictures of the tree; alpha cuts them out
#if defined(SIDES) || defined(LEAF_COLORS)
// rgb: the normal, from 0 to 1, with x to the right, y up the trunk and z towards the eye. a: 1 on leaves.
uniform sampler2D uDetails;
#endif

in vec2 vUv;         // the place in uMap
in vec3 vLight;      // the tint and any light, dimmed by the haze
flat in float vFade; // the fade, as cutOut takes it
#ifdef MIST
in vec3 vAir; // the colour that the air adds
#else
flat in vec3 vAir; // the colour that the haze adds
#endif
#ifdef SIDES
#include "light.glsl"
#include "foliage_light.glsl"
in vec4 vSun; // xyz: the direction to the sun, in the space of the normals. w: the share of the sun that shows.
#endif
#ifdef LEAF_COLORS
#include "leaf_color.glsl"
flat in vec3 vLeafTint; // the tint of the tree's leaves
#endif
out vec4 oColor; // a: the coverage of the pixel

void main() {
    vec4 texel = texture(uMap, vUv);
#if defined(SIDES) || defined(LEAF_COLORS)
    vec4 details = texture(uDetails, vUv);
#endif
#ifdef LEAF_COLORS
    texel.rgb = withLeafColors(texel.rgb, details.a, vLeafTint);
#endif
#ifdef SIDES
    texel.rgb *= foliageLight(details.rgb * 2.0 - 1.0, vSun.xyz, vSun.w);
#endif
    oColor = vec4(texel.rgb * vLight + vAir, cutOut(texel.a, vFade));
}
