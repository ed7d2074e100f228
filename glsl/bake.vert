// Lays a patch of ground flat over one page of the cache.

uniform vec4 uPageFrame; // a position's xz to clip space: scale, offset

in vec3 aPosition;
out vec3 vPosition;

void main() {
    vPosition = aPosition;
    gl_Position = vec4(aPosition.xz * uPageFrame.xy + uPageFrame.zw, 0.0, 1.0);
}
