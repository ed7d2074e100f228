// A vertex of the dome around the eye, at the far plane, on which panorama.frag draws a picture of the whole sky.

#include "sky_air.glsl"

uniform mat4 uViewProjection; // takes a position that is relative to the eye to clip space
uniform float uDip;           // the slope by which the horizon is lowered, to where the land ends when seen from above

in vec3 aDirection; // a point of the unit sphere
out vec3 vOnDome;   // aDirection
out vec3 vHorizon;  // the colour of fully hazed land in this direction

// The dome's depth, in normalised device coordinates. On the far plane itself, rounding would clip the dome.
const float INSIDE_FAR_PLANE = 0.999999;

void main() {
    vec3 direction = normalize(aDirection - vec3(0.0, uDip, 0.0));
    vOnDome = aDirection;
    vHorizon = uHorizonColor + sunGlow(direction);
    passOnAirOfSky(direction, max(aDirection.y, 0.0));
    // This direction is not normalised, so that vOnDome stays true between vertices.
    gl_Position = (uViewProjection * vec4(aDirection - vec3(0.0, uDip, 0.0), 0.0)).xyww;
    gl_Position.z *= INSIDE_FAR_PLANE;
}
