// A still backdrop. The sky example has the real thing, and explains these formulas.

#include "daylight.glsl"

uniform mat3 uScreenToWorld;
uniform sampler2D uClouds;

// The sky's colour straight overhead.
const vec3 ZENITH_COLOR = vec3(0.20, 0.42, 0.78);
// The colour of thick cloud.
const vec3 CLOUD_COLOR = vec3(0.97);

in vec2 vScreen;
out vec4 oColor;

void main() {
    vec3 direction = normalize(uScreenToWorld * vec3(vScreen, 1.0));
    float up = max(direction.y, 0.0);
    vec3 color = mix(ZENITH_COLOR, HAZE_COLOR, exp(-up * 4.0));
    float density = texture(uClouds, direction.xz / (up + 0.2) * 0.22).r;
    float cloud = smoothstep(0.55, 1.1, density) * smoothstep(0.06, 0.25, up);
    oColor = vec4(mix(color, CLOUD_COLOR, cloud), 1.0);
}
