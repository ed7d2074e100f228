// The water's surface: the triangles of the ground below it, lifted to its level.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

uniform vec4 uRippleFrames[2]; // a position's xz to each look-up in the ripple map: scale, offset
uniform float uLevel;          // relative to the eye

#ifdef BOUNDED
uniform vec3 uAreaU; // a position's xz, and 1, to the unit square of a lake's area
uniform vec3 uAreaV;
out vec2 vArea;
#endif
out vec4 vPosition; // w is the depth of water, negative on the shore
out vec4 vRipples;
out vec4 vHaze;

void main() {
    vec3 bed = positionOfChunkVertex(morphedChunkVertex());
    vec3 position = vec3(bed.x, uLevel, bed.z);
    vPosition = vec4(position, uLevel - bed.y);
    vRipples.xy = position.xz * uRippleFrames[0].xy + uRippleFrames[0].zw;
    vRipples.zw = position.zx * uRippleFrames[1].xy + uRippleFrames[1].zw;
#ifdef BOUNDED
    vArea = vec2(dot(uAreaU, vec3(position.xz, 1.0)), dot(uAreaV, vec3(position.xz, 1.0)));
#endif
    vHaze = hazeAt(position);
    projectAndClip(position);
}
