// The material without the layers' maps: what a page would look like from far away.

#define PREVIEW
#include "material.glsl"

uniform highp sampler2D uGround; // the height in red and green, the normal's x and z

in vec2 vSource;
in vec4 vGround;
flat in vec3 vEye;
out vec4 oColor;

void main() {
    vec4 ground = texture(uGround, vSource);
    vec3 position = vGround.xyz + vec3(0.0, dot(ground.rg, vec2(256.0, 1.0) / 257.0) * vGround.w, 0.0);
    oColor = vec4(shadeGround(position, ground.ba, distance(position, vEye)), 1.0);
}
