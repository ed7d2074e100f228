// A cut-out texture under the vertices' light.

#include "cutout.glsl"

uniform sampler2D uMap;

in vec2 vUv;
in vec4 vLight;
flat in vec3 vAir;
#ifdef FADES
in float vDepth;
// A branch at the lens would be a few huge texels. src/render/plants/tree_look.rs has the end of this fade.
const float LENS_GONE = 0.05;
const float LENS_WHOLE = 0.08;
#endif
out vec4 oColor;

void main() {
    vec4 texel = texture(uMap, vUv);
    float fade = vLight.a;
#ifdef FADES
    fade *= clamp((vDepth - LENS_GONE) / (LENS_WHOLE - LENS_GONE), 0.0, 1.0);
#endif
    oColor = vec4(texel.rgb * vLight.rgb + vAir, cutOut(texel.a, fade));
}
