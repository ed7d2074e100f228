// A corner of one tree's shadow, on a map of the sunlight around the eye. The CPU has already laid the shadow out.

in vec4 aCorner; // xy: the place in clip space. zw: the place in the picture of the tree's silhouette.
out vec2 vUv;    // aCorner.zw

void main() {
    vUv = aCorner.zw;
    gl_Position = vec4(aCorner.xy, 0.0, 1.0);
}
