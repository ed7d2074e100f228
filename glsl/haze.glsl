// The air between the eye and a point. It thins with height, and turns opaque where the land runs out, to hide the
// land's edge. src/world/light/haze.rs holds the same formula for the CPU.
//
// The height fog is after Wenzel, "Real-time Atmospheric Effects in Games" (2006).
//
// Hosts' shaders get this file through host.glsl, which explains why its constants stand inside functions.

#include "mist.glsl"

// The air's density falls by a factor of e over each scale height.
// x: the density at the ground. y: 1 / the scale height. z: the eye's height, in scale heights. w is unused.
uniform vec4 uHaze;
// Two rows of a matrix that takes a position to x and z of the terrain's unit square, with the square's middle at 0.
uniform vec4 uHazeEdgeX;
uniform vec4 uHazeEdgeZ;
// x: how far outside the unit square the land starts to vanish. y: 1 / the width over which it vanishes.
uniform vec2 uHazeEdge;
uniform vec3 uHazeColor;    // the colour of thin haze
uniform vec3 uHorizonColor; // the colour of haze that hides everything, and of the sky at the horizon
uniform vec3 uGlowColor;    // what the air gains straight towards the sun
uniform vec3 uToSun;        // the direction to the sun

// What the sun adds to the colour of the air in a direction.
vec3 sunGlow(vec3 direction) {
    float towards = max(dot(direction, uToSun), 0.0);
    return uGlowColor * towards * towards * towards;
}

// Haze that lets through the share `clarity` of what lies in a direction. That colour becomes colour * a + rgb.
vec4 hazeOfClarity(float clarity, vec3 direction) {
    vec3 air = mix(uHorizonColor, uHazeColor, clarity) + sunGlow(direction);
    return vec4(air * (1.0 - clarity), clarity);
}

// Like hazeAt, but leaves the mist out.
vec4 hazeWithoutMistAt(vec3 position) {
    // A ray that rises less than this, in scale heights, counts as level. The exact mean would lose its digits.
    const float NEARLY_LEVEL = 0.01;
    float range = max(length(position), 1e-6);
    // The heights at which the ray starts and ends, in scale heights.
    float from = max(uHaze.z, 0.0);
    float to = max(uHaze.z + position.y * uHaze.y, 0.0);
    // The mean of exp(-height) along the ray.
    float thinning = abs(to - from) < NEARLY_LEVEL ? exp(-from) : (exp(-from) - exp(-to)) / (to - from);

    vec2 across = vec2(dot(uHazeEdgeX, vec4(position, 1.0)), dot(uHazeEdgeZ, vec4(position, 1.0)));
    float outside = length(max(abs(across) - 0.5, 0.0));
    float edge = smoothstep(0.0, 1.0, (outside - uHazeEdge.x) * uHazeEdge.y);

    return hazeOfClarity(exp(-uHaze.x * range * thinning) * (1.0 - edge), position / range);
}

// The haze and the mist in front of a `position` that is relative to the eye. A surface's colour becomes
// colour * a + rgb.
vec4 hazeAt(vec3 position) {
#ifdef MIST
    return withMist(hazeWithoutMistAt(position), position);
#else
    return hazeWithoutMistAt(position);
#endif
}
