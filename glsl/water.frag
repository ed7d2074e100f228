// A pixel of water. Blends what the water mirrors with what shows through it, by Fresnel's law, and disturbs both
// with drifting ripples. A reflection pass and a refraction pass have drawn the two pictures.
//
// Only one water at a time gets those passes. The others have the option STAND_IN: they mirror the sky's colours,
// and are blended over their bed, which is already drawn.
// TWO_RIPPLES adds a second look-up in the ripple map, which hides its repeats. BOUNDED cuts a lake to its area.
// FROM_BELOW is for an eye under the surface. GUSTS and FOAM have files of their own.
// CLOUD_SHADOWS are looked up at the vertices, or with CLOUDS_AT_PIXELS here.
//
// After Riemer's XNA tutorials, series 4, with colour by depth, a soft shore and a view from below added.

#include "air_pixel.glsl"
#include "passing_shade.glsl"
#include "water_foam.glsl"
#include "water_gusts.glsl"

// A normal map; only red and green are read.
uniform sampler2D uRipples;
// x: the slope of a full ripple. y: 1 / the distance at which ripples start to look smaller than the shift they cause.
uniform vec2 uWaves;
uniform float uMurk;        // the depth over which the shore fades in, divided by the depth to which the water is clear
uniform float reflectivity; // the share that is mirrored when looking straight down
uniform vec3 shallowColor;  // multiplies what shows through the water
uniform vec3 uDeepColor;    // the colour of water too deep to see through
uniform vec3 uSunDirection; // the direction to the sun
uniform vec3 uGlintColor;   // the colour of the sun's glints
uniform float uGlintFloor;  // 0 under a bright sky; otherwise enough to let glints show against a dark mirror image
uniform float uShadeLight;  // the light in a cloud's full shadow, as a share of that in the sun
#ifdef STAND_IN
uniform vec3 uSkyLow;  // the sky's colour at the horizon
uniform vec3 uSkyHigh; // the sky's colour overhead
#else
uniform sampler2D uReflection; // the scene above the water, mirrored
uniform sampler2D uRefraction; // the scene beyond the surface
uniform vec2 uPixelSize;       // the size of one pixel, as a share of the picture
uniform vec2 uShoreGuard;      // a step of two texels in uReflection, away from the horizon
uniform float uOpacity;        // below 1 while this surface fades in over its stand-in
#endif

// xyz: the position, relative to the eye.
// w: the depth of water, counted in the depths over which the shore fades in. It is negative on the shore.
in vec4 vPosition;
in vec4 vRipples;  // xy: the place of the first look-up in uRipples. zw: the place of the second.
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
in vec2 vCloudPlace; // from placeInClouds
#elif defined(CLOUD_SHADOWS)
in float vSunlight; // the share of the sun that passes the clouds
#endif
#ifdef BOUNDED
in vec2 vArea;     // the place in the lake's area, from 0 to 1 inside
#endif
out vec4 oColor;   // for blending by alpha, which softens the shore

const float PAIRED_RIPPLES = 0.7; // about 1 / sqrt(2), so that the sum of two ripples is as steep as one
const float LONGEST_PATH = 1.5;   // the most depths of water that a ray crosses, once the surface has bent it
const float TINT_RATE = 3.0;      // the shallows take their colour this many times sooner than they turn murky

const float GLINT_SHARPNESS = 900.0; // more gives smaller sparks, which flicker
const float GLINT_ONSET = 0.5;       // the red of the mirror image above which glints start to show
const float GLINT_RATE = 4.0;        // 1 / the further red at which they show in full

const float HORIZON_FALLOFF = 4.5;       // shapes the sky's gradient; sky.vert must have the same value
const float LAND_BRIGHTNESS = 0.6;       // what a level ray mirrors, as a share of the sky's brightness
const float LAND_FALLOFF = 1.5;          // how fast that share grows as the ray rises; less suits higher land
const vec3 LUMA = vec3(0.3, 0.59, 0.11); // what each channel adds to brightness

// How far a ripple with a slope of 1 shifts the look-ups, as a share of the picture.
const float SHIFT_FOR_SLOPE = 0.1666667;
// The share of the shift that each shore depth of water adds. More ripples the shallows, and fetches dry land.
const float SHIFT_ONSET = 0.3;
const vec2 REFLECTION_SHIFT = vec2(0.4, 1.0); // the reflection's share of the shift; ripples stretch it up and down
const float REFRACTION_SHIFT = 0.3;           // the refraction's share of the shift
const float GUARD_FALLOFF = 25.0;             // 1 / the sine of the steepest ray that uShoreGuard moves

const float WINDOW_BLUR_END = 0.15; // the cosine at which Snell's window is shut; lower softens the window's edge
const float CRITICAL_COSINE = 0.66; // the cosine of 48.6 degrees, past which water mirrors everything from below
const float DEEP_MIRRORED = 1.3;    // the deep is mirrored this much brighter than it is, so that the surface shows

// The share of the sun that passes the clouds.
float sunlightOnWater() {
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
    return sunThroughClouds(vCloudPlace);
#elif defined(CLOUD_SHADOWS)
    return vSunlight;
#else
    return 1.0;
#endif
}

// The brightness of the sun's glint in the direction `reflected`, where the water mirrors the colour `mirrored`.
float glintOf(vec3 reflected, vec3 mirrored, float roughness) {
    float offSun = 1.0 - max(dot(reflected, uSunDirection), 0.0);
#ifdef GUSTS
    float glint = 1.0 / (1.0 + offSun / mix(1.0 / GLINT_SHARPNESS, 1.0 / ROUGH_GLINT_SHARPNESS, roughness));
    // Glitter is dimmer than a glint, and reaches out into blue sky.
    float spread = roughness * (2.0 - roughness);
    glint *= glint * mix(1.0, ROUGH_GLINT, spread);
    float skyBrightness = mix(mirrored.r, mirrored.b, spread);
#else
    float glint = 1.0 / (1.0 + offSun * GLINT_SHARPNESS);
    glint *= glint;
    float skyBrightness = mirrored.r;
#endif
    // A glint needs the mirrored sky to be bright, or it would shine through mountains.
    return glint * clamp((skyBrightness - GLINT_ONSET) * GLINT_RATE + uGlintFloor, 0.0, 1.0);
}

void main() {
    float inverseRange = inversesqrt(dot(vPosition.xyz, vPosition.xyz));
    vec3 ray = vPosition.xyz * inverseRange;
    float steepness = abs(ray.y);
    // 1 close by, and 0 where ripples are too small to see.
    float nearness = inverseRange / (inverseRange + uWaves.y);
    float depth = max(vPosition.w, 0.0);
    // A ray straight down crosses one depth of water, and a grazing ray crosses more.
    float murk = 1.0 - exp(-depth * (LONGEST_PATH - (LONGEST_PATH - 1.0) * steepness) * uMurk);

    vec2 ripple = texture(uRipples, vRipples.xy).rg * 2.0 - 1.0;
#ifdef TWO_RIPPLES
    vec2 swellPlace = vRipples.zw;
#ifdef GUSTS
    swellPlace += warpOfSwell();
#endif
    vec2 swell = texture(uRipples, swellPlace).gr * 2.0 - 1.0;
    vec2 waves = (ripple + swell) * PAIRED_RIPPLES;
#else
    vec2 swell = ripple;
    vec2 waves = ripple;
#endif
#ifdef GUSTS
    // The shallows lie in the lee of the shore.
    float gust = gustAtPixel(swell.x) * murk * uGusts.y;
    waves *= 1.0 + gust * ROUGH_RIPPLES;
    float roughness = mix(CALM_ROUGHNESS * uGusts.y, 1.0, gust) * (1.0 - nearness);
#else
    const float roughness = 0.0;
#endif
    vec3 normal = normalize(vec3(waves.x * uWaves.x, 1.0, waves.y * uWaves.x));
    vec3 reflected = reflect(ray, normal);
    float grazing = 1.0 - abs(dot(ray, normal));
    // On gamma-encoded colours, a third power looks like the fifth power of Schlick's approximation.
    float fresnel = mix(reflectivity, 1.0, grazing * grazing * grazing);

#ifdef STAND_IN
    // A low ray mostly meets land, which is darker.
    vec3 mirrored = mix(uSkyHigh, uSkyLow, exp(-abs(reflected.y) * HORIZON_FALLOFF))
        * min(LAND_BRIGHTNESS + abs(reflected.y) * LAND_FALLOFF, 1.0);
    vec3 through = vec3(0.0);
#else
    // Both passes share this view's projection. Shifts fade in the shallows, where they would fetch dry
    // land, and with distance, where ripples are smaller than the shift.
    vec2 screen = gl_FragCoord.xy * uPixelSize;
    vec2 shift = waves * (uWaves.x * SHIFT_FOR_SLOPE * min(depth * SHIFT_ONSET, 1.0) * nearness);
    // Past a far shore the reflection holds no land, and would leak as a bright line.
    vec2 guard = uShoreGuard * max(1.0 - steepness * GUARD_FALLOFF, 0.0);
    vec2 mirrorPlace = screen + shift * REFLECTION_SHIFT + guard;
#ifdef GUSTS
    mirrorPlace += swell * REFLECTION_SHIFT * (roughness * steepness * ROUGH_SMEAR);
#endif
    vec3 mirrored = texture(uReflection, mirrorPlace).rgb;
    vec3 through = texture(uRefraction, screen - shift * REFRACTION_SHIFT).rgb;
#endif

#ifdef FROM_BELOW
    // The sky shows only within Snell's window; outside it the surface mirrors the deep.
    float window = smoothstep(WINDOW_BLUR_END, CRITICAL_COSINE, 1.0 - grazing);
    vec3 color = mix(uDeepColor * DEEP_MIRRORED, mirrored * shallowColor, window);
    float alpha = step(0.0, vPosition.w);
#else
    float sunlight = sunlightOnWater();
    float light = 1.0 - (1.0 - uShadeLight) * (1.0 - sunlight);
    float glint = glintOf(reflected, mirrored, roughness) * sunlight;
#ifdef GUSTS
    float dulling = roughness * (ROUGH_DULLING + swell.y * ROUGH_GRAIN);
    mirrored = mix(mirrored, uSkyMean, dulling);
    fresnel = mix(fresnel, ROUGH_FRESNEL, dulling);
#endif
    vec3 tint = mix(vec3(1.0), shallowColor, min(murk * TINT_RATE, 1.0));
    vec3 color = mix(mix(through * tint, uDeepColor * light, murk), mirrored, fresnel) + uGlintColor * glint;
    float alpha = min(depth, 1.0);
#ifdef STAND_IN
    // Blending adds the bed, which has its haze already. `cover` is the share of the bed that the water hides.
    float cover = max(1.0 - (1.0 - fresnel) * (1.0 - murk) * dot(tint, LUMA), 1e-3);
    color /= cover;
    alpha *= cover;
#endif
#ifdef FOAM
    // Foam lies on the water, and so shows where the shore fades out.
    float foam = foamCover(vRipples.xy, ripple, swell) * foamFade(depth, nearness);
    alpha = mix(alpha, 1.0, foam);
    color = mix(color, foamColor(through, light), foam / max(alpha, 1e-3));
#endif
#endif

#ifndef STAND_IN
    alpha *= uOpacity;
#endif
    oColor = vec4(throughAir(color), alpha);
#ifdef BOUNDED
    if (vPosition.w < 0.0 || max(abs(vArea.x - 0.5), abs(vArea.y - 0.5)) > 0.5) discard;
#endif
}
