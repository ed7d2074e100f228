// A far tree: an upright quad that turns to face the eye.

#include "place.glsl"

void main() {
    vec2 toEye = uEye.xz - aTree.xz;
    place(toEye / max(length(toEye), 1e-6));
}
