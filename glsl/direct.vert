// A vertex of a chunk whose page is missing from the cache. Until the page is baked, exact.frag evaluates the
// material at each of the chunk's pixels.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"

out vec3 vPosition; // relative to the eye, along the terrain's own axes

void main() {
    vPosition = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * vPosition;
    projectAndClip(position);
#ifdef HAZE
    passOnAir(position);
#endif
}
