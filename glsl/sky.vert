// A vertex of the sky: a dome around the eye, at the far plane.
// The sky's gradient is smooth enough to be worked out here, which leaves sky.frag only the sun, stars and clouds.

#include "sky_air.glsl"

uniform mat4 uViewProjection; // takes a position that is relative to the eye to clip space
uniform vec3 uZenithColor;    // the sky's colour overhead
uniform vec3 uCloudFrame;     // xy: the place overhead in the clouds' map. z: its repeats in one cloud height.
uniform float uDip;           // the slope by which the horizon is lowered, to where the land ends when seen from above

in vec3 aDirection;  // a point of the unit sphere
out vec4 vDirection; // xyz: the direction of the view. w: the sine of the elevation above the horizon.
out vec3 vColor;     // the sky's gradient
out vec2 vCloud;     // the place in the map of the clouds

// How fast the horizon's colour gives way with the sine of the elevation. water.frag must have the same value.
const float HORIZON_FALLOFF = 4.5;
// How fast the glow around the sun fades with the sine of the elevation.
const float GLOW_FALLOFF = 2.0;
// How much the layer of cloud curves down. Less gives more perspective, and more aliasing at the horizon.
const float CLOUD_CURVATURE = 0.22;
// The dome's depth, in normalised device coordinates. On the far plane itself, rounding would clip the dome.
const float INSIDE_FAR_PLANE = 0.999999;

void main() {
    vec3 direction = normalize(aDirection - vec3(0.0, uDip, 0.0));
    vDirection = vec4(direction, aDirection.y);
    float up = max(aDirection.y, 0.0);
    // At and below the horizon this is the colour of fully hazed land.
    vColor = mix(uZenithColor, uHorizonColor, exp(-up * HORIZON_FALLOFF))
        + sunGlow(direction) * exp(-up * GLOW_FALLOFF);
    // The clouds lie on a layer that curves down to the horizon.
    vCloud = aDirection.xz / (up + CLOUD_CURVATURE) * uCloudFrame.z + uCloudFrame.xy;
    passOnAirOfSky(direction, up);
    gl_Position = (uViewProjection * vec4(direction, 0.0)).xyww;
    gl_Position.z *= INSIDE_FAR_PLANE;
}
