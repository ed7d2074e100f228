// The surface. Its own clip position finds it in both passes' pictures: the mirror leaves the points of
// its plane where they are.

uniform mat4 uViewProjection;

layout(location = 0) in vec3 aPosition;
out vec3 vPosition;
out vec4 vClip;

void main() {
    vPosition = aPosition;
    vClip = uViewProjection * vec4(aPosition, 1.0);
    gl_Position = vClip;
}
