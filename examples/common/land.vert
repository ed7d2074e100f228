// The land's mesh is in world space already.

uniform mat4 uViewProjection;

layout(location = 0) in vec3 aPosition;
out vec3 vPosition;

void main() {
    vPosition = aPosition;
    gl_Position = uViewProjection * vec4(aPosition, 1.0);
}
