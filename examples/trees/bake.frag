// Writes the mesh's unlit colour and its normal into the billboards' pictures.

#include "cutout.glsl"

uniform sampler2D uTexture;

in vec3 vNormal;
in vec2 vUv;
layout(location = 0) out vec4 oColor;
layout(location = 1) out vec4 oNormal;

void main() {
    vec4 texel = texture(uTexture, vUv);
    if (texel.a < LEAST_ALPHA) discard;
    oColor = vec4(texel.rgb, 1.0);
    oNormal = vec4(normalize(vNormal) * 0.5 + 0.5, 1.0);
}
