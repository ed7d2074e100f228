// The terrain's mesh, with nothing but the haze in front of it.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

out vec4 vHaze;

void main() {
    vec3 position = positionOfChunkVertex(morphedChunkVertex());
    projectAndClip(position);
    vHaze = hazeAt(position);
}
