// A vertex of the terrain's mesh, drawn a second time so that overlay.frag can blend haze or lines over the ground.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

out vec4 vHaze; // rgb: what the air adds. a: the share of the colour that is left.

void main() {
    vec3 position = positionOfChunkVertex(morphedChunkVertex());
    projectAndClip(position);
    vHaze = hazeAt(position);
}
