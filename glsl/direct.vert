// A vertex of a chunk whose page is missing from the cache. Until the page is baked, exact.frag evaluates the
// material at each of the chunk's pixels.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

out vec3 vPosition; // relative to the eye, along the terrain's own axes
#ifdef HAZE
out vec4 vHaze;     // rgb: what the air adds. a: the share of the colour that is left.
#endif

void main() {
    vPosition = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * vPosition;
    projectAndClip(position);
#ifdef HAZE
    vHaze = hazeAt(position);
#endif
}
