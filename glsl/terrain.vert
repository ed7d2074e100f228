// A chunk of the terrain, and its place in the page cache.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

uniform vec4 uPage; // from the block's grid to the cache: offset, array layer, scale

out vec3 vPage;
#ifdef HAZE
out vec4 vHaze;
#endif

void main() {
    vec3 vertex = morphedChunkVertex();
    vec3 position = positionOfChunkVertex(vertex);
    vPage = uPage.xyz + vec3(vertex.xy * uPage.w, 0.0);
    projectAndClip(position);
#ifdef HAZE
    vHaze = hazeAt(position);
#endif
}
