// Projects the mesh onto one of the billboards' pictures, without perspective.

#include "picture.glsl"

uniform float uElevation; // in radians

layout(location = 0) in vec3 aPosition;
layout(location = 1) in vec3 aNormal;
layout(location = 2) in vec2 aUv;
out vec3 vNormal;
out vec2 vUv;

void main() {
    Picture picture = pictureFrom(uElevation);
    vec3 fromMiddle = aPosition - TREE_MIDDLE;
    vec2 onPicture = vec2(dot(fromMiddle, picture.right), dot(fromMiddle, picture.up)) / picture.halfSize;
    // The whole tree is within one unit of its middle, so the depth needs no scaling.
    float depth = -dot(fromMiddle, picture.toEye);
    gl_Position = vec4(onPicture, depth, 1.0);
    vNormal = aNormal;
    vUv = aUv;
}
