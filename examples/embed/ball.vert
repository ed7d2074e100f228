#version 330 core
// A unit sphere, whose positions are also its normals, cut by the pass's clip plane.

uniform mat4 uModelToClip;
uniform vec4 uClipPlane; // in model space

layout(location = 0) in vec3 aPosition;
out vec3 vNormal;

void main() {
    vNormal = aPosition;
    gl_Position = uModelToClip * vec4(aPosition, 1.0);
    gl_ClipDistance[0] = dot(uClipPlane, vec4(aPosition, 1.0));
}
