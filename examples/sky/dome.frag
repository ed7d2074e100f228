// A gradient, the sun and a layer of drifting cloud.

#include "../common/daylight.glsl"

uniform sampler2D uClouds;
uniform vec2 uDrift;
uniform float uCloudCover;

const vec3 ZENITH_COLOR = vec3(0.13, 0.33, 0.72);
const vec3 SUN_COLOR = vec3(1.0, 0.9, 0.7);
const float SUN_RADIUS = 0.02; // radians

in vec3 vDirection;
out vec4 oColor;

// How far the texture's density is above that at which cloud starts.
float cloudAt(vec2 uv) {
    return texture(uClouds, uv - uDrift).r - (1.0 - uCloudCover);
}

void main() {
    vec3 direction = normalize(vDirection);
    float up = max(direction.y, 0.0);
    // At the horizon the sky is the colour of the haze, so that distant land melts into it.
    vec3 color = mix(ZENITH_COLOR, HAZE_COLOR, exp(-up * 4.0));

    // The chord to the sun is nearly the angle, and unlike acos it is precise when small.
    float fromSun = distance(direction, uToSun);
    color = mix(color, SUN_COLOR, 0.75 * exp(-fromSun * 7.0));
    color += 1.0 - smoothstep(SUN_RADIUS * 0.7, SUN_RADIUS * 1.3, fromSun);

    // Where the ray meets a ceiling. The 0.2 bends that down to the horizon, short of infinity.
    vec2 uv = direction.xz / (up + 0.2) * 0.3 + vec2(0.55, 0.1);
    float cloud = smoothstep(0.0, 0.3, cloudAt(uv)) * smoothstep(0.02, 0.2, up);
    // Cloud on the sun's side shades this one.
    float shade = smoothstep(0.0, 0.6, cloudAt(uv + uToSun.xz * 0.015));
    vec3 cloudColor = mix(vec3(1.0, 0.98, 0.95), vec3(0.62, 0.66, 0.76), shade) + 0.3 * exp(-fromSun * 6.0);

    oColor = vec4(mix(color, cloudColor, cloud * 0.95), 1.0);
}
