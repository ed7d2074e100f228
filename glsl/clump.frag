// A pixel of a clump of grass or flowers: a cut-out texture, with the light and the haze that clump.vert works out.
//
// With the option PETALS, a second texture says where the petals are, and those have a tint of their own.

#include "cutout.glsl"

uniform sampler2D uMap; // the pictures of the plants; alpha cuts them out

in vec2 vUv;        // the place in uMap
in vec3 vLight;     // the tinted light on leaves, dimmed by the haze
flat in vec3 vAir;  // the colour that the haze adds
out vec4 oColor;    // a: the coverage of the pixel

#ifdef PETALS
uniform sampler2D uPetals; // the last row of uMap's pictures. r: 1 on a petal, and 0 on a leaf.

in vec4 vPetal; // rgb: the tinted light on petals, dimmed by the haze. a: the place down uPetals.
#endif

void main() {
    vec4 texel = texture(uMap, vUv);
#ifdef PETALS
    vec3 light = mix(vLight, vPetal.rgb, texture(uPetals, vec2(vUv.x, vPetal.a)).r);
#else
    vec3 light = vLight;
#endif
    oColor = vec4(texel.rgb * light + vAir, cutOut(texel.a, 1.0));
}
