// A pixel of a near tree or a stone: a cut-out texture under the light that model.vert has worked out.

#include "cutout.glsl"

uniform sampler2D uMap; // the colour; alpha cuts it out

in vec2 vUv;       // the place in uMap
in vec4 vLight;    // rgb: the tinted light, dimmed by the haze. a: the fade, as cutOut takes it.
#ifdef MIST
in vec3 vAir; // the colour that the air adds
#else
flat in vec3 vAir; // the colour that the haze adds
#endif
#ifdef LEAF_COLORS
#include "leaf_color.glsl"
in vec3 vColor;      // multiplies the texture
flat in vec4 vLeaf;  // rgb: the tint of the tree's leaves. a: 1 on leaves, and 0 on wood.
#endif
out vec4 oColor;   // a: the coverage of the pixel

void main() {
    vec4 texel = texture(uMap, vUv);
#ifdef LEAF_COLORS
    texel.rgb = withLeafColors(texel.rgb * vColor, vLeaf.a, vLeaf.rgb);
#endif
    oColor = vec4(texel.rgb * vLight.rgb + vAir, cutOut(texel.a, vLight.a));
}
