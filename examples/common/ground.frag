// The backdrop's ground, with a lake painted on its bed. The water example has the real thing.

#include "ground.glsl"

uniform float uLakeLevel;

in vec3 vPosition;
out vec4 oColor;

void main() {
    float grazing = 1.0 - abs(normalize(vPosition - uEye).y);
    vec3 lake = mix(vec3(0.10, 0.27, 0.36), vec3(0.36, 0.53, 0.70), pow(grazing, 6.0));
    vec3 color = mix(groundColor(vPosition), lake, smoothstep(0.0, 0.8, uLakeLevel - vPosition.y));
    oColor = vec4(hazed(color, vPosition), 1.0);
}
