// Projects a patch of ground onto one page of the cache.

uniform vec4 uPageRows[2]; // a position to clip space
uniform float uTexelHeight;

in vec4 aPosition; // w moves it up the page, in texels
out vec3 vPosition;

void main() {
    vPosition = aPosition.xyz;
    vec4 position = vec4(aPosition.xyz, 1.0);
    float lift = aPosition.w * uTexelHeight;
    gl_Position = vec4(dot(uPageRows[0], position), dot(uPageRows[1], position) + lift, 0.0, 1.0);
}
