// A pixel of the sky. Adds the sun or the moon, the stars and the clouds to the gradient from sky.vert.
//
// Options: STARS; CLOUDS, from a map of their density; CLOUD_LIGHTING, with which clouds shade each other for one
// more fetch; and PAINTED_CLOUDS, from a picture that has their colours. sky_air.glsl explains THICK_HAZE.

#include "air_pixel.glsl"

uniform sampler2D uClouds;  // r: the density of cloud. For painted clouds, their colour and opacity.
uniform vec3 uSunDirection; // the direction to the sun, or at night to the moon
uniform vec4 uSunDisc;      // rgb: the disc's colour. w: 1 / (1 - the cosine of the disc's radius).
uniform vec3 uHaloColor;    // the colour of the halo around the disc
uniform vec3 uCloudColor;   // the colour of sunlit cloud; it multiplies painted clouds
uniform vec3 uCloudShade;   // the colour of cloud in shade
uniform vec2 uCloudCover;   // x: the density at which cloud starts. y: 1 / the further density that makes it opaque.

in vec4 vDirection; // xyz: the direction of the view. w: the sine of the elevation above the horizon.
in vec3 vColor;     // the sky's gradient
in vec2 vCloud;     // the place in uClouds
out vec4 oColor;    // opaque

#ifdef STARS
uniform vec2 uStars; // x: the stars' brightness. y: the picture's pixels in one radian.

const float STAR_CELLS = 70.0;       // the cells in one radian; each cell holds one star
const float LEAST_CELL_PIXELS = 5.0; // where a cell is fewer pixels wide, its star shrinks to stay inside
const float STAR_SHARPNESS = 0.85;   // 1 / a star's radius in pixels; more flickers
const float STAR_SHELL = 0.2;        // how far from the sphere a star still shows, in cells; more shows more stars
const float FAINTEST_STAR = 0.16;    // the least brightness of a star; the brightest has 1 more
const vec3 HOT_STAR = vec3(0.75, 0.85, 1.0); // the colour of the bluest star
const vec3 COOL_STAR = vec3(1.0, 0.9, 0.75); // the colour of the yellowest star

// The light of the stars in a direction. Space is cut into cubes, each with one star at a random place. Only the
// stars that lie close to a sphere around the eye show.
vec3 starlight(vec3 direction) {
    vec3 cell = floor(direction * STAR_CELLS);
    // The hash uses no sines, because old GPUs round those badly. Its factors are arbitrary.
    vec3 chance = fract(cell * vec3(0.1373, 0.2719, 0.3137));
    chance = fract(chance * (dot(chance, chance.zxy + 17.0) + 41.0));
    chance = fract(chance.yzx * (dot(chance, vec3(23.0, 29.0, 37.0)) + 13.0));
    // The star keeps to the middle half of its cube.
    vec3 star = cell + 0.25 + 0.5 * chance;
    float magnitude = fract(dot(chance, vec3(91.0, 57.0, 33.0)));
    // High powers leave few stars bright.
    magnitude *= magnitude * magnitude;
    // A star is about a pixel wide, so that it neither flickers nor fills its cell.
    float pixels = length(direction - normalize(star)) * max(uStars.y, STAR_CELLS * LEAST_CELL_PIXELS);
    float shine = max(1.0 - pixels * STAR_SHARPNESS, 0.0) * step(abs(length(star) - STAR_CELLS), STAR_SHELL);
    return mix(HOT_STAR, COOL_STAR, chance.x) * (shine * (FAINTEST_STAR + magnitude * magnitude) * uStars.x);
}
#endif

const float HAZE_FALLOFF = 7.0;     // 1 / the sine of the elevation below which clouds and stars fade into haze
const float SUN_THROUGH_HAZE = 6.0; // the sun starts to fade this many times lower than clouds do
const float DISC_END = 1.15;        // where the disc's soft rim ends, in squared radii
const float DISC_SHARPNESS = 3.0;   // 1 / the width of that rim, in squared radii
const float HALO_PEAK = 0.5;        // the share of uHaloColor at the disc's centre
const float HALO_FALLOFF = 0.06;    // 1 / the squared radii at which the halo has halved

const float SHADE_STEP = 0.014;     // how far sunwards shading cloud is sought, in repeats; more casts broader shade
const float BLOCKING_SHADE = 0.9;   // how much the cloud on the sun's side darkens a pixel
const float OWN_LIGHT = 0.55;       // how much the depth of the pixel's own cloud makes up for that
const float SHADE_KNEE = 0.8;       // the shade that gives half the darkening; less darkens thin cloud sooner
const float DEEPEST_SHADE = 1.4;    // the limit of the darkening, where 1 is uCloudShade
const float SILVER_LINING = 0.3;    // the share of uHaloColor that cloud in front of the sun gains
const float LINING_FALLOFF = 0.004; // 1 / the squared radii at which that gain has halved
const float CLOUD_OPACITY = 0.95;   // the opacity of the thickest cloud

void main() {
    vec3 direction = normalize(vDirection.xyz);
    float aboveHaze = clamp(vDirection.w * HAZE_FALLOFF, 0.0, 1.0);
    // The squared angle from the sun's centre, in radii.
    float fromSun = (1.0 - dot(direction, uSunDirection)) * uSunDisc.w;
    vec3 sun = uSunDisc.rgb * clamp((DISC_END - fromSun) * DISC_SHARPNESS, 0.0, 1.0)
        + uHaloColor * (HALO_PEAK / (1.0 + fromSun * HALO_FALLOFF));
    vec3 color = vColor + sun * min(aboveHaze * SUN_THROUGH_HAZE, 1.0);
#ifdef STARS
    color += starlight(direction) * aboveHaze;
#endif

#if defined(PAINTED_CLOUDS)
    vec4 painted = texture(uClouds, vCloud);
    color = mix(color, painted.rgb * uCloudColor, painted.a * aboveHaze);
#elif defined(CLOUDS)
    // The depth of cloud is 0 at a cloud's edge, and 1 where the cloud has turned opaque.
    float depth = (texture(uClouds, vCloud).r - uCloudCover.x) * uCloudCover.y;
#ifdef CLOUD_LIGHTING
    // Cloud that lies towards the sun shades the cloud at this pixel.
    float blocking = (texture(uClouds, vCloud + uSunDirection.xz * SHADE_STEP).r - uCloudCover.x) * uCloudCover.y;
#else
    float blocking = depth;
#endif
    float shade = max(blocking * BLOCKING_SHADE - depth * OWN_LIGHT, 0.0);
    vec3 cloud = mix(uCloudColor, uCloudShade, shade / (SHADE_KNEE + shade) * DEEPEST_SHADE);
    cloud += uHaloColor * SILVER_LINING / (1.0 + fromSun * LINING_FALLOFF);
    color = mix(color, cloud, smoothstep(0.0, 1.0, depth) * aboveHaze * CLOUD_OPACITY);
#endif
#if defined(THICK_HAZE) || defined(MIST)
    color = throughAir(color);
#endif
    oColor = vec4(color, 1.0);
}
