// A vertex of the water's surface. The surface is the mesh of the ground below it, lifted to the water's level.
// So each vertex knows how deep the water is there, and water.frag needs no depth texture.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"

// Each takes a position to one look-up in the ripple map. xy: the scale. zw: the offset, which drifts with the wind.
// The first takes the position's xz. The second takes its zx, so that the two look-ups never line up.
uniform vec4 uRippleFrames[2];
uniform float uLevel; // the water's height, relative to the eye

#ifdef BOUNDED
// Two rows of a matrix that take a position's x, z and 1 to the unit square of a lake's area.
uniform vec3 uAreaU;
uniform vec3 uAreaV;
out vec2 vArea; // the place in the lake's area, from 0 to 1 inside
#endif
out vec4 vPosition; // xyz: the position, relative to the eye. w: the depth of water, which is negative on the shore.
out vec4 vRipples;  // xy: the place of the first look-up in the ripple map. zw: the place of the second.

void main() {
    vec3 bed = positionOfChunkVertex(morphedChunkVertex());
    vec3 position = vec3(bed.x, uLevel, bed.z);
    vPosition = vec4(position, uLevel - bed.y);
    vRipples.xy = position.xz * uRippleFrames[0].xy + uRippleFrames[0].zw;
    vRipples.zw = position.zx * uRippleFrames[1].xy + uRippleFrames[1].zw;
#ifdef BOUNDED
    vArea = vec2(dot(uAreaU, vec3(position.xz, 1.0)), dot(uAreaV, vec3(position.xz, 1.0)));
#endif
    passOnAir(position);
    projectAndClip(position);
}
