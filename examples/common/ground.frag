// The backdrop's ground, with a lake painted on its bed. The water example has the real thing.

#include "ground.glsl"

uniform float uLakeLevel;

// The lake's colour from straight above.
const vec3 LAKE_COLOR = vec3(0.10, 0.27, 0.36);
// The lake's colour at a grazing angle, where real water mirrors the sky.
const vec3 GRAZING_COLOR = vec3(0.36, 0.53, 0.70);
// The lake hides its bed from this depth on, in metres.
const float OPAQUE_DEPTH = 0.8;

in vec3 vPosition;
out vec4 oColor;

void main() {
    float grazing = 1.0 - abs(normalize(vPosition - uEye).y);
    vec3 lake = mix(LAKE_COLOR, GRAZING_COLOR, pow(grazing, 6.0));
    vec3 color = mix(groundColor(vPosition), lake, smoothstep(0.0, OPAQUE_DEPTH, uLakeLevel - vPosition.y));
    oColor = vec4(hazed(color, vPosition), 1.0);
}
