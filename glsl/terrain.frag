// A pixel of the terrain. It takes one fetch, however many layers there are: a page of the cache holds the finished,
// lit ground.
//
// With the option FADE, a new page fades in over the page that its tile showed before. With PREVIEWS, a page that
// is out of date is corrected until it is baked again; see preview.frag.

#include "air_pixel.glsl"

uniform mediump sampler2DArray uPages; // the cache
uniform float uBias;                   // added to the mipmap level; below 0 is sharper

#ifdef FADE
uniform float uOpacity; // how far the new page has faded in, from 0 to 1
in vec3 vBehind;        // the place in uPages of the page that shows through the new one
#endif
#ifdef PREVIEWS
uniform sampler2D uPreviewsThen; // small pictures of the pages, with the material and light that baked them
uniform sampler2D uPreviewsNow;  // the same pictures, with the newest material and light
in vec2 vPreview;                // the place in both
#endif
in vec3 vPage;   // xy: the place in uPages. z: the layer of that array.
out vec4 oColor; // opaque

const float ONE_LEVEL = 0.004; // about 1 / 255; added to both previews, so that black causes no division by 0
const float MOST_GAIN = 2.0;   // the most that a page's detail is amplified; more would show its noise

void main() {
    oColor = texture(uPages, vPage, uBias);
#ifdef FADE
    oColor = mix(texture(uPages, vBehind, uBias), oColor, uOpacity);
#endif
#ifdef PREVIEWS
    // The page takes on the new preview's colour. Its detail is scaled by the ratio of the two previews.
    vec3 then = texture(uPreviewsThen, vPreview).rgb;
    vec3 now = texture(uPreviewsNow, vPreview).rgb;
    oColor.rgb = now + (oColor.rgb - then) * min((now + ONE_LEVEL) / (then + ONE_LEVEL), MOST_GAIN);
#endif
#ifdef HAZE
    oColor.rgb = throughAir(oColor.rgb);
#endif
}
