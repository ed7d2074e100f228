// Projects a patch of ground onto one page of the cache, for bake.frag to colour.

uniform vec4 uPageRows[2];  // the two rows of a matrix that take a position to x and to y in clip space
uniform float uTexelHeight; // the height of one of the page's texels, in clip space

// xyz: the position along the terrain's own axes, from the patch's origin.
// w: how far the vertex is moved up the page, in texels.
in vec4 aPosition;
out vec3 vPosition; // aPosition.xyz

void main() {
    vPosition = aPosition.xyz;
    vec4 position = vec4(aPosition.xyz, 1.0);
    float lift = aPosition.w * uTexelHeight;
    gl_Position = vec4(dot(uPageRows[0], position), dot(uPageRows[1], position) + lift, 0.0, 1.0);
}
