// A pixel of the terrain. It takes one fetch, however many layers there are: a page of the cache holds the finished,
// lit ground.
//
// With the option FADE, a new page fades in over the page that its tile showed before. With PREVIEWS, a page that
// is out of date is corrected until it is baked again; see preview.frag.
//
// What changes with the time or with the eye cannot be in a page. Each of these costs more fetches, so only the chunks
// that need one get its option:
//   CLOUD_SHADOWS     clouds shade the ground. That is looked up at the vertices, unless a chunk also has
//   CLOUDS_AT_PIXELS  because it is wider than a cloud's edge
//   HOST_SHADOWS      the chunk is within the range of the host's shadows
//   GLOSS             the page has a small companion with normals and gloss, from which the sun's highlight is made

#include "passing_shade.glsl"
#include "relight.glsl"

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
#ifdef GLOSS
uniform mediump sampler2DArray uGlossPages; // laid out as uPages. rgb: the normal, with -1 stored as 0. a: the gloss.
#ifdef FADE
uniform vec2 uGlossShares; // the weights of the new page's companion and of the old one's; 0 for a page that has none
#endif
#endif
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
in vec2 vCloud; // the place in the map of the clouds
#elif defined(CLOUD_SHADOWS)
in float vPastClouds; // the share of the sun that passes the clouds
#endif
#if defined(HOST_SHADOWS) || defined(GLOSS)
in vec3 vPosition; // relative to the eye
#endif
in vec3 vPage;   // xy: the place in uPages. z: the layer of that array.
out vec4 oColor; // opaque

const float ONE_LEVEL = 0.004; // about 1 / 255; added to both previews, so that black causes no division by 0
const float MOST_GAIN = 2.0;   // the most that a page's detail is amplified; more would show its noise

// The lit ground. rgb: its colour. a: its shade ratio; see relight.glsl.
vec4 groundFromPages() {
    vec4 ground = texture(uPages, vPage, uBias);
#ifdef FADE
    ground = mix(texture(uPages, vBehind, uBias), ground, uOpacity);
#endif
#ifdef PREVIEWS
    // The page takes on the new preview's colour. Its detail is scaled by the ratio of the two previews.
    vec4 then = texture(uPreviewsThen, vPreview);
    vec4 now = texture(uPreviewsNow, vPreview);
    ground = now + (ground - then) * min((now + ONE_LEVEL) / (then + ONE_LEVEL), MOST_GAIN);
    ground.a = clamp(ground.a, 0.0, 1.0);
#endif
    return ground;
}

#ifdef GLOSS
// xyz: the normal, of any length. w: the gloss.
vec4 surfaceFromPages() {
    const vec4 STORED_ZERO = vec4(0.5, 0.5, 0.5, 0.0);
    vec4 surface = texture(uGlossPages, vPage, uBias) - STORED_ZERO;
#ifdef FADE
    surface = surface * uGlossShares.x + (texture(uGlossPages, vBehind, uBias) - STORED_ZERO) * uGlossShares.y;
#endif
    return surface;
}
#endif

void main() {
    vec4 ground = groundFromPages();
    oColor = vec4(ground.rgb, 1.0);

    float sunlight = 1.0;
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
    sunlight = sunThroughClouds(vCloud);
#elif defined(CLOUD_SHADOWS)
    // Antialiasing can read a varying outside its triangle.
    sunlight = max(vPastClouds, 0.0);
#endif
#ifdef HOST_SHADOWS
    sunlight *= sunPastHost(vPosition);
#endif
#if defined(CLOUD_SHADOWS) || defined(HOST_SHADOWS)
    oColor.rgb = withSunlight(ground, sunlight);
#endif
#ifdef GLOSS
    oColor.rgb = withHighlight(oColor.rgb, surfaceFromPages(), vPosition, sunOn(ground.a) * sunlight);
#endif
#ifdef HAZE
    oColor.rgb = throughAir(oColor.rgb);
#endif
}
