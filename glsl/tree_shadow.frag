// Black, blended over the sunlight as far as the tree holds that back.

uniform sampler2D uSilhouette;

in vec2 vUv;
out vec4 oColor;

void main() {
    oColor = texture(uSilhouette, vUv);
}
