// One fetch, however many layers there are: the page holds the finished, lit ground.

uniform mediump sampler2DArray uPages;
uniform float uBias;

in vec3 vPage;
#ifdef HAZE
in vec4 vHaze;
#endif
out vec4 oColor;

void main() {
    oColor = texture(uPages, vPage, uBias);
#ifdef HAZE
    oColor.rgb = oColor.rgb * vHaze.a + vHaze.rgb;
#endif
}
