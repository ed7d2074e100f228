// A vertex of the water's surface. The surface is the mesh of the ground below it, lifted to the water's level.
// So each vertex knows how deep the water is there, and water.frag needs no depth texture.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"
#include "passing_shade.glsl"

// Each takes a position to one look-up in the ripple map. xy: the scale. zw: the offset, which drifts with the wind.
// The first takes the position's xz. The second takes its zx, so that the two look-ups never line up.
uniform vec4 uRippleFrames[2];
uniform float uLevel;     // the water's height, relative to the eye
uniform float uShoreRate; // 1 / the depth over which the shore fades in

#ifdef FOAM
// x: the foam's strength. y: 1 / the depth to which it reaches. z: the phase of the lapping, from 0 to 1.
uniform vec3 uFoam;
out vec2 vFoam; // see water_foam.glsl

const float FOAM_LINES = 1.3; // the lines of foam that are on their way in at one time
#endif
#ifdef GUSTS
// Each component takes a position to the phase of one of the four waves that make the patches of gusts.
uniform vec4 uGustRatesX;
uniform vec4 uGustRatesZ;
uniform vec4 uGustPhases;
out vec4 vGustPhases; // in whole waves
#endif
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
out vec2 vCloudPlace; // from placeInClouds
#elif defined(CLOUD_SHADOWS)
out float vSunlight; // the share of the sun that passes the clouds
#endif
#ifdef BOUNDED
// Two rows of a matrix that take a position's x, z and 1 to the unit square of a lake's area.
uniform vec3 uAreaU;
uniform vec3 uAreaV;
out vec2 vArea; // the place in the lake's area, from 0 to 1 inside
#endif
out vec4 vPosition; // xyz: the position, relative to the eye. w: the depth of water, times uShoreRate.
out vec4 vRipples;  // xy: the place of the first look-up in the ripple map. zw: the place of the second.

void main() {
    vec3 bed = positionOfChunkVertex(morphedChunkVertex());
    vec3 position = vec3(bed.x, uLevel, bed.z);
    float depth = uLevel - bed.y;
    vPosition = vec4(position, depth * uShoreRate);
    vRipples.xy = position.xz * uRippleFrames[0].xy + uRippleFrames[0].zw;
    vRipples.zw = position.zx * uRippleFrames[1].xy + uRippleFrames[1].zw;
#ifdef BOUNDED
    vArea = vec2(dot(uAreaU, vec3(position.xz, 1.0)), dot(uAreaV, vec3(position.xz, 1.0)));
#endif
#ifdef FOAM
    float offshore = depth * uFoam.y;
    vFoam = vec2(uFoam.x * (1.0 - offshore), offshore * FOAM_LINES + uFoam.z);
#endif
#ifdef GUSTS
    vGustPhases = position.x * uGustRatesX + position.z * uGustRatesZ + uGustPhases;
#endif
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
    vCloudPlace = placeInClouds(position);
#elif defined(CLOUD_SHADOWS)
    vSunlight = sunPastClouds(position);
#endif
    passOnAir(position);
    projectAndClip(position);
}
