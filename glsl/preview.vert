// A corner of one page's square in the texture of previews. It only hands its inputs on to preview.frag.

in vec4 aCorner;    // xy: the place in clip space. zw: the place in the texture that holds samples of the ground.
in vec4 aGround;    // x and z: the local position. y: the tile's lowest height. w: the tile's range of heights.
in vec3 aEye;       // the local place of the eye that the page is for
out vec2 vSource;   // aCorner.zw
out vec4 vGround;   // aGround
out vec3 vEye;      // aEye

void main() {
    vSource = aCorner.zw;
    vGround = aGround;
    vEye = aEye;
    gl_Position = vec4(aCorner.xy, 0.0, 1.0);
}
