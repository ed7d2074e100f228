// The full-resolution mesh.

#include "clip.glsl"
#include "haze.glsl"

uniform mat3 uToWorld;

in vec3 aPosition; // from the eye, along the terrain's own axes
out vec3 vPosition;
#ifdef HAZE
out vec4 vHaze;
#endif

void main() {
    vPosition = aPosition;
    projectAndClip(uToWorld * aPosition);
#ifdef HAZE
    vHaze = hazeAt(uToWorld * aPosition);
#endif
}
