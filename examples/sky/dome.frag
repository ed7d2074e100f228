// A gradient, the sun and a layer of drifting cloud.

#include "../common/daylight.glsl"

uniform sampler2D uClouds;
uniform vec2 uDrift;
uniform float uCloudCover;

// The sky's colour straight overhead.
const vec3 ZENITH_COLOR = vec3(0.13, 0.33, 0.72);
// How fast the haze thins above the horizon. More makes a narrower band.
const float HAZE_FALLOFF = 4.0;
// The radius of the sun's disc, in radians.
const float SUN_RADIUS = 0.02;
// The colour of the glow around the sun.
const vec3 GLOW_COLOR = vec3(1.0, 0.9, 0.7);
// The glow's share of the sky's colour, right beside the sun.
const float GLOW_STRENGTH = 0.75;
// How fast the glow fades, for each radian from the sun.
const float GLOW_FALLOFF = 7.0;
// Bends the ceiling of cloud down to meet the horizon. A flat ceiling would reach infinity there.
const float CEILING_BEND = 0.2;
// A factor on the coordinates of the cloud texture. More makes smaller clouds.
const float CLOUD_SCALE = 0.3;
// The place in the cloud texture that is straight overhead at the start.
const vec2 CLOUD_OVERHEAD = vec2(0.55, 0.1);
// A cloud is at its most opaque where `cloudAt` reaches this.
const float THICK_CLOUD = 0.3;
// The share of the sky that thick cloud hides.
const float CLOUD_OPACITY = 0.95;
// How far towards the sun to look for cloud that casts shade, in repeats of the texture.
const float SHADE_STEP = 0.015;
// The colour of cloud in the sun.
const vec3 SUNLIT_CLOUD = vec3(1.0, 0.98, 0.95);
// The colour of cloud in full shade.
const vec3 SHADED_CLOUD = vec3(0.62, 0.66, 0.76);

in vec3 vDirection;
out vec4 oColor;

// How far the texture's density is above the density at which cloud starts.
float cloudAt(vec2 uv) {
    return texture(uClouds, uv - uDrift).r - (1.0 - uCloudCover);
}

void main() {
    vec3 direction = normalize(vDirection);
    float up = max(direction.y, 0.0);
    // At the horizon the sky is the colour of the haze, so that distant land melts into it.
    vec3 color = mix(ZENITH_COLOR, HAZE_COLOR, exp(-up * HAZE_FALLOFF));

    // The chord to the sun is nearly the angle, and unlike acos it is precise when small.
    float fromSun = distance(direction, uToSun);
    color = mix(color, GLOW_COLOR, GLOW_STRENGTH * exp(-fromSun * GLOW_FALLOFF));
    color += 1.0 - smoothstep(SUN_RADIUS * 0.7, SUN_RADIUS * 1.3, fromSun);

    // The clouds lie where the ray meets a ceiling.
    vec2 uv = direction.xz / (up + CEILING_BEND) * CLOUD_SCALE + CLOUD_OVERHEAD;
    float aboveHaze = smoothstep(0.02, 0.2, up);
    float cloud = smoothstep(0.0, THICK_CLOUD, cloudAt(uv)) * aboveHaze;
    // Cloud on the sun's side casts shade here.
    float shade = smoothstep(0.0, 0.6, cloudAt(uv + uToSun.xz * SHADE_STEP));
    float silverLining = 0.3 * exp(-fromSun * 6.0);
    vec3 cloudColor = mix(SUNLIT_CLOUD, SHADED_CLOUD, shade) + silverLining;

    oColor = vec4(mix(color, cloudColor, cloud * CLOUD_OPACITY), 1.0);
}
