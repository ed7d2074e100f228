// Stands one vertex of a unit tree in the world.

#include "../common/daylight.glsl"

uniform mat4 uViewProjection;
uniform float uReach;

layout(location = 0) in vec3 aPosition;
layout(location = 1) in vec3 aNormal;
layout(location = 2) in vec2 aUv;
layout(location = 3) in vec4 aTree; // root, height
out vec3 vPosition;
out vec3 vNormal;
out vec2 vUv;
flat out float vSun;

// Turns the tree about its trunk so that its +z points along `facing`, a unit vector in xz.
void place(vec2 facing) {
    mat3 turn = mat3(facing.y, 0.0, -facing.x, 0.0, 1.0, 0.0, facing.x, 0.0, facing.y);
    // Trees shrink away before the reach, so that whole leaves do not pop in and out there.
    float height = aTree.w * (1.0 - smoothstep(0.85 * uReach, uReach, distance(aTree.xyz, uEye)));
    vPosition = aTree.xyz + turn * aPosition * height;
    vNormal = turn * aNormal;
    vUv = aUv;
    vSun = surfaceAt(aTree.xyz).w;
    gl_Position = uViewProjection * vec4(vPosition, 1.0);
}
