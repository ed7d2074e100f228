// A corner of the card that shows a clump of grass or flowers. The card turns to the viewer, sways in the wind,
// shrinks away with distance, and is lit like the ground under it. clump.frag draws its pixels.
//
// Clumps are planted densely within a near reach, thinly out to a far reach, and perhaps more thinly still beyond.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"
#include "passing_shade.glsl"
#include "wind.glsl"

uniform vec3 uBlock; // the origin of the block that is drawn, relative to the eye
// xyz: the point that a clump's range counts from, relative to the eye. w: the least range of any clump.
uniform vec4 uFocus;
// x: the range at which this block's clumps start, or 0. y: the range at which the last ends. z: 1 / the near reach.
uniform vec3 uRanges;
// The share of this block's grass that is kept is x times the sine at which the eye sees the ground, less y.
uniform vec2 uKeptShare;
// All 0 in perspective. For an orthographic view, xy: the way ahead, in x and z. z: the sine of its dip. w: 1.
uniform vec4 uParallelSight;
uniform vec2 uGrid;        // the columns and rows of pictures
uniform vec3 uSun;         // the direction to the sun
uniform vec3 uSkyGradient; // see skyLightOn
uniform vec3 uBounce;      // the light on a face that sees only ground
uniform vec3 uTint;        // multiplies the colour of leaves
// rgb: the share that each channel gains where the ground's dryness is 1. a: the same for its brightness.
uniform vec4 uVariationTone;
uniform float clumpWidth;
uniform float sway;

// xyz: the clump's root, from the block's origin. w: its height.
in vec4 aClump;
// The ground under the clump, with -1 stored as 0. xy: its normal's x and z. z: its brightness. w: its dryness.
in vec4 aGround;
// x: the share of the sun that shows. y: the share of the sky that shows.
// zw: what the sun's share gains over SHADE_RADIUS along x and z, with -1 stored as 0.
in vec4 aLight;
// x: a random number that is alike for neighbours. yz: random numbers of the clump's own. w: its layer's share.
in vec4 aLook;
// x: twice the picture's column, plus 1 if it is mirrored. y: twice the picture's row, plus 1 for a flower.
// zw: this corner's place across the picture and up it, from 0 to 255.
in vec4 aCorner;

out vec2 vUv;       // the place in the sheet of pictures
out vec3 vLight;    // the tinted light on leaves, dimmed by the haze
flat out vec3 vAir; // the colour that the haze adds
#ifdef PETALS
uniform vec3 flowerTint;

out vec4 vPetal; // rgb: the tinted light on petals, dimmed by the haze. a: the place down the row of flowers.
#endif

const vec3 UP = vec3(0.0, 1.0, 0.0);

const float FIRST_END = 0.65; // the share of the reach at which the first clumps end; less thins a meadow out sooner
const float FADE = 0.3;      // a clump shrinks away over this last share of its own reach
const float GROWTH = 0.6;    // a clump that starts at some range is full-grown this share of that range further on
const float THINNING = 0.3;  // a clump that others hide shrinks away while the kept share falls by this much

const float GUST_BEND = 1.5;    // how far the strongest gust bends a clump, as a multiple of the sway
const float MEAN_GUST = 0.3;    // the wind's mean strength, at which a clump stands upright and has its own colour
const float SWING = 0.35;       // how far a clump swings by itself, as a multiple of the sway
const float CALM_SWING = 0.5;   // the share of that swing that goes on between gusts
const float FLUTTER = 0.4;      // the share of the swing that is quick
const float GUST_SHEEN = 1.6;   // what bent blades gain in brightness at their tips, for a gust of 1 and a sway of 1
const float MOST_SHEEN = 0.45;  // the limit of that gain
const float LEAN_SPREAD = 0.4;  // the range of the clumps' own sideways lean, in widths
const float LEAN_BACK = 0.6;    // the lean under an eye straight above; more covers the ground, and looks combed
const float OVERHEAD = 0.85;    // from this sine of its dip on, an orthographic view sees cards turned every way
// The share of LEAN_BACK that such a view adds. In perspective, all but the middle of the picture sees cards' sides.
const float OVERHEAD_LEAN = 0.35;

const float WIDENING_RATE = 0.4; // the share of its width that a card of grass gains over each near reach of range
const float MOST_WIDENING = 0.7; // the limit of that gain; more fills the distance, and stretches the blades
const float OUTER_SIZE = 1.35;    // the factor on the size of clumps that start at some range, which are fewer still
const float FLOWER_WIDTH = 0.92; // the width of a card of flowers, as a share of that of grass
const float LEAST_UPRIGHT = 0.3; // where the ground's normal has a smaller y, a card's foot tilts no further
const float SINKING = 0.04;      // how deep a card stands in the ground, in heights, so that no foot floats

const float SHADE_RADIUS = 0.8; // how far around a root its shadow is known, in heights; more is softer
const float DEEPEST_SHADE = 0.2; // the least share of the sun on any corner of a clump that is partly lit
const float DIRECT_SUN = 0.84;   // the share of the ground's sunlight that blades get
const float LOW_SUN = 0.07;     // the sunlight that blades catch however the ground is turned
const float SKY_ON_TIPS = 0.2;  // the share of the sky's light that tips gain over the ground

const vec3 YELLOWING = vec3(1.0, 0.5, 0.0); // what turning yellower adds to each channel
const float PATCH_YELLOWING = 0.3;          // how far patches of a meadow differ in hue
const float CLUMP_YELLOWING = 0.15;         // how far single clumps differ in hue
const float DARKEST = -0.12;                // the share of brightness that the darkest clump gains
const float BRIGHTEST = 0.17;               // the share of brightness that the brightest clump gains
const float BRIGHTNESS_DIGITS = 16.0;       // picks other digits of a clump's random number than its hue uses
const float FAR_SAMENESS = 0.6;             // the share of all differences in colour that distance takes away

// A card shows only this part of its picture, so that filtering does not mix in the rows above and below.
const float PICTURE_FOOT = 0.97; // where a card's foot lies in its picture, which runs from 0 at the top to 1
const float PICTURE_TOP = 0.03;  // where a card's top lies in its picture

// The factor on the size of a clump at `range`. Each starts and ends at a range of its own, so that no ring shows.
float growthAt(float range) {
    float end = uRanges.y * mix(FIRST_END, 1.0, aLook.z);
    float start = uRanges.x * (1.0 + aLook.y);
    return clamp(min((end - range) / (end * FADE), (range - start) / max(start * GROWTH, 1e-6)), 0.0, 1.0);
}

// The factor on the size of a clump of grass at `root`. Along the ground, clumps hide each other many times over, so
// fewer give the same picture. Those go first that would end first. A meadow's border has none to spare.
float spareGrowth(vec3 root, vec3 normal) {
    float sine = max(-dot(root, normal), 0.0) / max(length(root), 1e-6);
    float kept = mix(1.0 + THINNING, sine * uKeptShare.x - uKeptShare.y, aLook.w * aLook.w);
    return clamp((kept - (1.0 - aLook.z)) / THINNING + 0.5, 0.0, 1.0);
}

// xy: the direction in x and z in which the card at `root` faces away. z: its share of LEAN_BACK.
vec3 sightOf(vec3 root) {
    if (uParallelSight.w == 0.0) return vec3(root.xz / max(length(root.xz), 1e-6), -root.y / max(length(root), 1e-6));
    // From above, cards that all leant one way would look combed.
    float overhead = smoothstep(OVERHEAD, 1.0, uParallelSight.z);
    float turn = (fract(aLook.z * BRIGHTNESS_DIGITS) - 0.5) * TAU * overhead;
    vec2 ahead = uParallelSight.xy;
    return vec3(ahead * cos(turn) + vec2(-ahead.y, ahead.x) * sin(turn), uParallelSight.z + OVERHEAD_LEAN * overhead);
}

// How far the wind moves the clump's top, in its heights.
float bendBy(float gust) {
    vec2 swings = sin((uWind.zw + aLook.yz) * TAU);
    return sway * ((gust - MEAN_GUST) * GUST_BEND + mix(swings.x, swings.y, FLUTTER) * SWING * (CALM_SWING + gust));
}

// The light on the corner at `offset` from the root, in heights. `rise` runs from 0 at the card's foot to 1.
// A clump is lit as the ground is, so that no seam shows. Blades also catch a low sun that the ground misses.
// `passing` is the share of the sun that passes the clouds and a host's objects.
vec3 lightAt(vec3 offset, float rise, vec3 normal, float passing) {
    // A tip has the light of the ground that its own shadow falls on.
    vec2 shaded = offset.xz - uSun.xz * rise;
    float change = dot(aLight.zw * 2.0 - 1.0, shaded) / SHADE_RADIUS;
    float sunlight = clamp(aLight.x + change, min(aLight.x, DEEPEST_SHADE), 1.0) * passing;
    float sky = aLight.y * (1.0 + SKY_ON_TIPS * rise);
    vec3 ambient = skyLightOn(normal, UP, uSkyGradient) * sky + uBounce * (0.5 - 0.5 * normal.y);
    return lightFrom((max(dot(normal, uSun), 0.0) * DIRECT_SUN + LOW_SUN) * sunlight, ambient);
}

void main() {
    vec3 root = aClump.xyz + uBlock;
    float range = max(distance(root, uFocus.xyz), uFocus.w);
    vec4 ground = aGround * 2.0 - 1.0;
    vec3 normal = vec3(ground.x, sqrt(max(1.0 - dot(ground.xy, ground.xy), 0.0)), ground.y);
    float chance = aLook.y;
    vec2 picture = floor(aCorner.xy * 0.5);
    float mirror = 1.0 - 2.0 * (aCorner.x - 2.0 * picture.x);
    float isFlower = aCorner.y - 2.0 * picture.y;
    vec2 corner = aCorner.zw / 255.0;

    vec3 sight = sightOf(root);
    vec3 away = vec3(sight.x, 0.0, sight.y);
    vec3 right = vec3(-away.z, 0.0, away.x);
    float gust = gustAt(root);
    vec3 up = UP + WIND_DIRECTION * bendBy(gust) + right * ((chance - 0.5) * LEAN_SPREAD * min(clumpWidth, 1.0));
    // Seen from above, a card leans back so as not to turn into a line.
    up += away * (max(sight.z, 0.0) * LEAN_BACK);
    // Further off there are fewer clumps, and each stands for more. At a meadow's border it would hang over the edge.
    float widening = min(range * uRanges.z * WIDENING_RATE, MOST_WIDENING);
    float width = clumpWidth * mix(1.0 + widening * aLook.w * aLook.w, FLOWER_WIDTH, isFlower);
    // The card's foot follows the slope of the ground.
    right.y = -dot(right, normal) / max(normal.y, LEAST_UPRIGHT);
    vec3 offset = right * (width * mirror * (corner.x - 0.5)) + up * corner.y - UP * SINKING;
    float growth = min(growthAt(range), max(spareGrowth(root, normal), isFlower));
    vec3 position = root + offset * (aClump.w * growth * mix(1.0, OUTER_SIZE, sign(uRanges.x)));

    vec3 oddity = YELLOWING * ((aLook.x - 0.5) * PATCH_YELLOWING + (chance - 0.5) * CLUMP_YELLOWING)
        + mix(DARKEST, BRIGHTEST, fract(chance * BRIGHTNESS_DIGITS));
    // Where clumps stand apart, a clump whose colour differs from the ground's would look stamped on.
    vec3 tone = oddity * (1.0 - FAR_SAMENESS * min(range * uRanges.z, 1.0))
        + uVariationTone.a * ground.z + uVariationTone.rgb * ground.w;
    // Bent blades turn their faces to the sky, which is what makes a gust show from afar.
    tone += (gust - MEAN_GUST) * min(abs(sway) * GUST_SHEEN, MOST_SHEEN) * corner.y;

    vec4 haze = hazeAt(root);
    vec3 light = lightAt(offset, corner.y, normal, sunPastClouds(root) * sunPastHost(position)) * haze.a;
    float down = mix(PICTURE_FOOT, PICTURE_TOP, corner.y);
    vUv = (picture + vec2(corner.x, down)) / uGrid;
    vLight = light * uTint * (1.0 + tone);
    vAir = haze.rgb;
#ifdef PETALS
    vPetal = vec4(light * flowerTint, down);
#endif
    projectAndClip(position);
}
