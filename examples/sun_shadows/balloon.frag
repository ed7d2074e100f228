// An object reads the same map as the ground, at its own height. So its top can be in the sun over shaded ground.

#include "shadow.glsl"

const vec3 BALLOON_COLOR = vec3(0.9, 0.2, 0.12);

in vec3 vPosition;
in vec3 vNormal;
out vec4 oColor;

void main() {
    oColor = vec4(shaded(BALLOON_COLOR, normalize(vNormal), vPosition), 1.0);
}
