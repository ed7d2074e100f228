// The material, once for each texel. `groundColor` stands for your own material, which must not depend on the view.

#include "../common/ground.glsl"

in vec3 vPosition;
out vec4 oColor;

void main() {
    oColor = vec4(groundColor(vPosition), 1.0);
}
