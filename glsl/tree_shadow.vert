// A corner of a tree's shadow on the map around the eye.

in vec4 aCorner; // in clip space, and on the silhouette
out vec2 vUv;

void main() {
    vUv = aCorner.zw;
    gl_Position = vec4(aCorner.xy, 0.0, 1.0);
}
