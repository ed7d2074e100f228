// The water's surface: the triangles of the ground below it, lifted to its level.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

uniform vec4 uRippleFrames[2]; // a position's xz to each look-up in the ripple map: scale, offset
uniform float uLevel;          // relative to the eye

out vec4 vPosition; // w is the depth of water, negative on the shore
out vec4 vRipples;
out vec4 vHaze;

void main() {
    vec3 bed = positionOfChunkVertex(morphedChunkVertex());
    vec3 position = vec3(bed.x, uLevel, bed.z);
    vPosition = vec4(position, uLevel - bed.y);
    vRipples.xy = position.xz * uRippleFrames[0].xy + uRippleFrames[0].zw;
    vRipples.zw = position.zx * uRippleFrames[1].xy + uRippleFrames[1].zw;
    vHaze = hazeAt(position);
    projectAndClip(position);
}
