// A vertex of the full-resolution mesh, which the quality `exact` draws. It has no levels of detail to morph between.

#include "clip.glsl"
#include "haze.glsl"

uniform mat3 uToWorld; // turns the terrain's own axes into the world's

in vec3 aPosition;  // relative to the eye, along the terrain's own axes
out vec3 vPosition; // aPosition
#ifdef HAZE
out vec4 vHaze;     // rgb: what the air adds. a: the share of the colour that is left.
#endif

void main() {
    vPosition = aPosition;
    projectAndClip(uToWorld * aPosition);
#ifdef HAZE
    vHaze = hazeAt(uToWorld * aPosition);
#endif
}
