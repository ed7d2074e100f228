// The terrain's mesh, with nothing but the haze in front of it.

#include "clip.glsl"
#include "haze.glsl"

in vec3 aPosition;
out vec4 vHaze;

void main() {
    projectAndClip(aPosition);
    vHaze = hazeAt(aPosition);
}
