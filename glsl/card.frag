// A pixel of a card: a cut-out texture with one light and one haze for the whole card. card.glsl supplies the inputs.

#include "cutout.glsl"

uniform sampler2D uMap; // the pictures of the plants; alpha cuts them out

in vec2 vUv;         // the place in uMap
flat in vec4 vLight; // rgb: the light, dimmed by the haze. a: the fade, as cutOut takes it.
flat in vec3 vAir;   // the colour that the haze adds
out vec4 oColor;     // a: the coverage of the pixel

void main() {
    vec4 texel = texture(uMap, vUv);
    oColor = vec4(texel.rgb * vLight.rgb + vAir, cutOut(texel.a, vLight.a));
}
