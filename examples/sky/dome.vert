// A dome around the eye, at the far plane.

uniform mat4 uViewProjection;

layout(location = 0) in vec3 aDirection;
out vec3 vDirection;

void main() {
    vDirection = aDirection;
    // w = 0 ignores the camera's position, so the dome follows it. z = w makes the depth 1.
    gl_Position = (uViewProjection * vec4(aDirection, 0.0)).xyww;
}
