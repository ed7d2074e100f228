// A corner of one triangle that covers the whole target, for passes that work on a finished picture.

in vec2 aCorner; // in clip space
out vec2 vUv;    // the place in the picture, from 0 to 1

void main() {
    vUv = aCorner * 0.5 + 0.5;
    gl_Position = vec4(aCorner, 0.0, 1.0);
}
