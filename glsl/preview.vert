// One page's square in the texture of previews.

in vec4 aCorner; // in clip space, and in uGround
in vec4 aGround; // the local x, the tile's lowest height, the local z, and the tile's range of heights
in vec3 aEye;
out vec2 vSource;
out vec4 vGround;
flat out vec3 vEye;

void main() {
    vSource = aCorner.zw;
    vGround = aGround;
    vEye = aEye;
    gl_Position = vec4(aCorner.xy, 0.0, 1.0);
}
