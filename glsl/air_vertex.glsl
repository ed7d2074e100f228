// The vertex shader's half of the air in front of a surface with large triangles; air_pixel.glsl is the other half.
// Haze changes slowly, and is worked out at the vertices. The top of a mist may cross a triangle, so mist is left to
// the pixels.

#include "haze.glsl"

out vec4 vHaze; // rgb: what the haze adds. a: the share of the colour that is left.
#ifdef MIST
out vec3 vMistPosition; // relative to the eye
#endif

// Hands the pixels what they need to know of a vertex at `position`, which is relative to the eye.
void passOnAir(vec3 position) {
    vHaze = hazeWithoutMistAt(position);
#ifdef MIST
    vMistPosition = position;
#endif
}
