// The backdrop's ground, seen through air or through water.

// The include declares uEye. `groundColor` stands for your own lit ground, and `hazed` for your fog.
#include "../common/ground.glsl"
#include "murk.glsl"

uniform bool uSubmerged;

in vec3 vPosition;
out vec4 oColor;

void main() {
    vec3 color = groundColor(vPosition);
    oColor = vec4(uSubmerged ? throughWater(color, distance(vPosition, uEye)) : hazed(color, vPosition), 1.0);
}
