// The adaptive mesh, already morphed, with each vertex's place in the page cache.

#include "clip.glsl"
#include "haze.glsl"

in vec3 aPosition;
in vec3 aPage;
out vec3 vPage;
#ifdef HAZE
out vec4 vHaze;
#endif

void main() {
    vPage = aPage;
    projectAndClip(aPosition);
#ifdef HAZE
    vHaze = hazeAt(aPosition);
#endif
}
