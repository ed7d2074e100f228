// A still backdrop. The sky example has the real thing.

#include "daylight.glsl"

uniform mat3 uScreenToWorld;
uniform sampler2D uClouds;

in vec2 vScreen;
out vec4 oColor;

void main() {
    vec3 direction = normalize(uScreenToWorld * vec3(vScreen, 1.0));
    float up = max(direction.y, 0.0);
    vec3 color = mix(vec3(0.20, 0.42, 0.78), HAZE_COLOR, exp(-up * 4.0));
    float cloud = texture(uClouds, direction.xz / (up + 0.2) * 0.22).r;
    oColor = vec4(mix(color, vec3(0.97), smoothstep(0.55, 1.1, cloud) * smoothstep(0.06, 0.25, up)), 1.0);
}
