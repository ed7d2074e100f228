// A near tree. Its height is random, so it serves as a random heading too.

#include "place.glsl"

void main() {
    float heading = aTree.w * 10.0;
    place(vec2(sin(heading), cos(heading)));
}
