// A vertex of the full-resolution mesh, which the quality `exact` draws. It has no levels of detail to morph between.

#include "air_vertex.glsl"
#include "clip.glsl"

uniform mat3 uToWorld; // turns the terrain's own axes into the world's

in vec3 aPosition;  // relative to the eye, along the terrain's own axes
out vec3 vPosition; // aPosition

void main() {
    vPosition = aPosition;
    projectAndClip(uToWorld * aPosition);
#ifdef HAZE
    passOnAir(uToWorld * aPosition);
#endif
}
