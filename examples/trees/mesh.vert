// A near tree: the mesh, turned to a heading of its own.

#include "place.glsl"

// A tree's height is random, so the height times this many radians serves as a random heading.
const float HEADING_PER_METRE = 10.0;

layout(location = 0) in vec3 aPosition;
layout(location = 1) in vec3 aNormal;
layout(location = 2) in vec2 aUv;
out vec3 vNormal;
out vec2 vUv;

void main() {
    float heading = aTree.w * HEADING_PER_METRE;
    mat3 turn = turnTowards(vec2(sin(heading), cos(heading)));
    place(turn * aPosition);
    vNormal = turn * aNormal;
    vUv = aUv;
    // A leaf is drawn whole, so some of its trees may be past the cross-fade.
    if (vBillboardShare == 1.0) gl_Position = NOWHERE;
}
