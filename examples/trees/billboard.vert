// A far tree: a quad that turns about the trunk to face the eye, and leans back as the eye rises above it.

#include "picture.glsl"
#include "place.glsl"

uniform float uElevationStep; // the angle between one picture and the next, in radians

layout(location = 0) in vec2 aCorner; // -1 to 1
out vec2 vUv;
flat out mat3 vTurn;   // from the space of the pictures to the world
flat out float vLayer; // which picture to show; a fraction lies between two pictures

void main() {
    vec3 toEye = uEye - (aTree.xyz + TREE_MIDDLE * aTree.w);
    float levelDistance = length(toEye.xz);
    // From straight above, any facing will do.
    vec2 facing = levelDistance > 0.0 ? toEye.xz / levelDistance : vec2(0.0, 1.0);
    vTurn = turnTowards(facing);
    // There are no pictures from below, so a tree above the eye stays upright.
    float elevation = max(atan(toEye.y, levelDistance), 0.0);
    vLayer = elevation / uElevationStep;

    Picture picture = pictureFrom(elevation);
    vec2 onPicture = aCorner * picture.halfSize;
    vec3 corner = TREE_MIDDLE + picture.right * onPicture.x + picture.up * onPicture.y;
    place(vTurn * corner);
    vUv = aCorner * 0.5 + 0.5;
    // A leaf is drawn whole, so some of its trees may be short of the cross-fade.
    if (vBillboardShare == 0.0) gl_Position = NOWHERE;
}
