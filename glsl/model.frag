// A pixel of a near tree or a stone: a cut-out texture under the light that model.vert has worked out.

#include "cutout.glsl"

uniform sampler2D uMap; // the colour; alpha cuts it out

in vec2 vUv;       // the place in uMap
in vec4 vLight;    // rgb: the tinted light, dimmed by the haze. a: the fade, as cutOut takes it.
flat in vec3 vAir; // the colour that the haze adds
#ifdef FADES
in float vDepth;   // the distance along the line of sight, in the tree's own heights
// A branch right at the lens would be a few huge texels, so it fades out.
const float LENS_GONE = 0.05;  // the depth at which nothing is left
const float LENS_WHOLE = 0.08; // the depth at which the fade starts
#endif
out vec4 oColor;   // a: the coverage of the pixel

void main() {
    vec4 texel = texture(uMap, vUv);
    float fade = vLight.a;
#ifdef FADES
    fade *= clamp((vDepth - LENS_GONE) / (LENS_WHOLE - LENS_GONE), 0.0, 1.0);
#endif
    oColor = vec4(texel.rgb * vLight.rgb + vAir, cutOut(texel.a, fade));
}
