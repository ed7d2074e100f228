// A vertex of the terrain's mesh, drawn a second time so that overlay.frag can blend haze or lines over the ground.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"

void main() {
    vec3 position = positionOfChunkVertex(morphedChunkVertex());
    projectAndClip(position);
    passOnAir(position);
}
