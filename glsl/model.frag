// A cut-out texture under the vertices' light.

#include "cutout.glsl"

uniform sampler2D uMap;

in vec2 vUv;
in vec4 vLight;
flat in vec3 vAir;
out vec4 oColor;

void main() {
    vec4 texel = texture(uMap, vUv);
    oColor = vec4(texel.rgb * vLight.rgb + vAir, cutOut(texel.a, vLight.a));
}
