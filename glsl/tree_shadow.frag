// A pixel of one tree's shadow. It is blended over a map of the sunlight around the eye, which starts white.

uniform sampler2D uSilhouette; // black; its alpha is the share of sunlight that the tree holds back

in vec2 vUv;     // the place in uSilhouette
out vec4 oColor; // for blending by alpha

void main() {
    oColor = texture(uSilhouette, vUv);
}
