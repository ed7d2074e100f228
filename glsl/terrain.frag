// One fetch, however many layers there are: the page holds the finished, lit ground.

uniform mediump sampler2DArray uPages;
uniform float uBias;

#ifdef FADE
uniform float uOpacity; // of a new page, over what its tile showed before
in vec3 vBehind;
#endif
#ifdef PREVIEWS
uniform sampler2D uPreviewsThen;
uniform sampler2D uPreviewsNow;
in vec2 vPreview;
#endif
in vec3 vPage;
#ifdef HAZE
in vec4 vHaze;
#endif
out vec4 oColor;

const float ONE_LEVEL = 0.004; // of 255, so that black divides nothing by 0
const float MOST_GAIN = 2.0;

void main() {
    oColor = texture(uPages, vPage, uBias);
#ifdef FADE
    oColor = mix(texture(uPages, vBehind, uBias), oColor, uOpacity);
#endif
#ifdef PREVIEWS
    // The page is from before a change. Its detail is scaled as its colour is, but not so far that noise shows.
    vec3 then = texture(uPreviewsThen, vPreview).rgb;
    vec3 now = texture(uPreviewsNow, vPreview).rgb;
    oColor.rgb = now + (oColor.rgb - then) * min((now + ONE_LEVEL) / (then + ONE_LEVEL), MOST_GAIN);
#endif
#ifdef HAZE
    oColor.rgb = oColor.rgb * vHaze.a + vHaze.rgb;
#endif
}
