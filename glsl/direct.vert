// A chunk of the terrain that gets the material at every pixel, since its page is missing.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

out vec3 vPosition; // from the eye, along the terrain's own axes
#ifdef HAZE
out vec4 vHaze;
#endif

void main() {
    vPosition = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * vPosition;
    projectAndClip(position);
#ifdef HAZE
    vHaze = hazeAt(position);
#endif
}
