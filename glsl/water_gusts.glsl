// Patches of water that the wind has roughened.
//
// Far off, mipmaps average the ripples away, and would leave a perfect mirror. But real ripples that are too small to
// see still scatter what they mirror. water.frag stands in for that where this file says that the water is rough.

#ifdef GUSTS
// x: the share of the water that is rough. y: how far gusts show, which falls to 0 as the eye nears the surface.
uniform vec2 uGusts;
uniform vec3 uSkyMean; // the colour of the whole sky, blurred

in vec4 vGustPhases; // the phases of four long waves, in whole waves

const float GUST_WARP = 1.3;       // how far the longer waves bend the shorter; less shows straight edges
const float GUST_RAGGEDNESS = 0.2; // how far ripples move a patch's edge
const float GUST_SHARPNESS = 5.5;  // 1 / the width of a patch's edge
const float MEAN_OF_HUMPS = 0.667; // the mean of the waves' sum, in which they count five times 2 / 15
const float SPAN_OF_HUMPS = 0.7;   // about the width of the range in which that sum lies
const float SWELL_WARP = 3.0;      // how far the gusts' waves move the swell, in its repeats; less shows those

// A roughness, from 0 to 1, says how much ripples that are too small to see scatter the light.
const float CALM_ROUGHNESS = 0.2; // the roughness far off between the gusts; in a gust it is 1
const float ROUGH_RIPPLES = 0.6;  // how much steeper the ripples that do show are in a gust
const float ROUGH_SMEAR = 0.14;   // how far the swell shifts a rough reflection, as a share of the picture
const float ROUGH_DULLING = 0.6;  // the share of the mirror image that rough water replaces with uSkyMean
const float ROUGH_GRAIN = 0.7;    // how much the swell varies that share
const float ROUGH_FRESNEL = 0.5;  // the share that rough water mirrors from any angle, as its ripples face every way
const float ROUGH_GLINT = 0.45;   // the brightness of the glitter on rough water, as a share of a single glint's
// Less spreads that glitter further.
const float ROUGH_GLINT_SHARPNESS = 30.0;

// Waves from 0 to 0.25, each a squared parabola, which is close to a sine.
vec2 humps(vec2 phase) {
    vec2 along = fract(phase);
    vec2 parabola = along - along * along;
    return 4.0 * parabola * parabola;
}

// What is added to the swell's place in the ripple map. From high above, a gust would show the map's repeats.
vec2 warpOfSwell() {
    return humps(vGustPhases.zw) * (SWELL_WARP * uGusts.y);
}

// How far this pixel lies in a gust, from 0 to 1. `ripple` is any component of the ripples there.
float gustAtPixel(float ripple) {
    vec2 large = humps(vGustPhases.xy);
    vec2 middle = humps(vGustPhases.zw + large.yx * GUST_WARP);
    vec2 small = humps(vGustPhases.zw * 3.0 - vGustPhases.yx * 4.0 + middle.yx * (2.0 * GUST_WARP));
    float sum = dot(large + middle + small * 0.5, vec2(1.0)) + ripple * GUST_RAGGEDNESS;
    return clamp((sum - MEAN_OF_HUMPS + (uGusts.x - 0.5) * SPAN_OF_HUMPS) * GUST_SHARPNESS + 0.5, 0.0, 1.0);
}
#endif
