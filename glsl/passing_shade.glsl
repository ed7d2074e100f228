// The shade that moves: that of the sky's clouds, and that of a host's objects. It takes away only sunlight.
// Positions are relative to the eye, along the world's axes. Vertex shaders can call this as well as fragment shaders.
//
// The options are CLOUD_SHADOWS and HOST_SHADOWS. Without them, all sunlight passes and nothing is fetched.
// src/render/passing_shade/ chooses the options, and sets the uniforms.

#ifdef CLOUD_SHADOWS
uniform sampler2D uCloudDensity; // r: the density of the sky's clouds, a little blurred
// Two rows of a matrix that take a position to the place in uCloudDensity that lies between it and the sun.
uniform vec4 uCloudU;
uniform vec4 uCloudV;
// x: the density at which cloud starts. y: 1 / the further density that makes it opaque.
// z: the share of sunlight that opaque cloud holds back.
uniform vec3 uCloudShadow;

// The place in uCloudDensity that shades a position. It may be interpolated across a triangle.
vec2 placeInClouds(vec3 position) {
    return vec2(dot(uCloudU, vec4(position, 1.0)), dot(uCloudV, vec4(position, 1.0)));
}

// The share of the sun that passes the clouds at a place from placeInClouds. The edge is that of sky.frag.
float sunThroughClouds(vec2 place) {
    float depth = (textureLod(uCloudDensity, place, 0.0).r - uCloudShadow.x) * uCloudShadow.y;
    return 1.0 - uCloudShadow.z * smoothstep(0.0, 1.0, depth);
}
#endif

// The share of the sun that passes the clouds.
float sunPastClouds(vec3 position) {
#ifdef CLOUD_SHADOWS
    return sunThroughClouds(placeInClouds(position));
#else
    return 1.0;
#endif
}

#ifdef HOST_SHADOWS
uniform highp sampler2DShadow uHostDepths; // the host's objects, as the sun sees them
uniform mat4 uToHostDepths;                // takes a position to a place in uHostDepths, and to a depth
uniform vec4 uHostShadowRange;             // xyz: the middle of the ball that has shadows. w: 1 / its radius.
uniform vec2 uHostShadow;                  // x: the strength of the shadows. y: the width of a texel of uHostDepths.
#endif

// The share of the sun that passes the host's objects. Only those are in the map, so no surface shades itself.
float sunPastHost(vec3 position) {
#ifdef HOST_SHADOWS
    const float FADING_SHARE = 0.25; // the shadows fade out over this last share of their range
    // Four filtered comparisons on a turned square, in texels. A larger square is softer, and shows its four copies.
    const vec3 FIRST_TAP = vec3(0.9, 0.4, 0.0);
    const vec3 SECOND_TAP = vec3(-0.4, 0.9, 0.0);
    vec3 place = (uToHostDepths * vec4(position, 1.0)).xyz;
    float lit = textureLod(uHostDepths, place + FIRST_TAP * uHostShadow.y, 0.0)
              + textureLod(uHostDepths, place - FIRST_TAP * uHostShadow.y, 0.0)
              + textureLod(uHostDepths, place + SECOND_TAP * uHostShadow.y, 0.0)
              + textureLod(uHostDepths, place - SECOND_TAP * uHostShadow.y, 0.0);
    float rangeLeft = 1.0 - distance(position, uHostShadowRange.xyz) * uHostShadowRange.w;
    return mix(1.0, lit / 4.0, uHostShadow.x * smoothstep(0.0, FADING_SHARE, rangeLeft));
#else
    return 1.0;
#endif
}

// The share of the sun that passes all that moves.
float passingSunlight(vec3 position) {
    return sunPastClouds(position) * sunPastHost(position);
}
