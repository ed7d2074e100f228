// A corner of the card that shows a clump of grass or flowers. The card turns to the viewer, sways in the wind,
// shrinks away with distance, and is lit like the ground under it. card.frag draws its pixels.
//
// Clumps are planted twice: thinly out to a far reach, and densely within a near reach.

#include "card.glsl"

// xyz: the origin of the cell that is drawn, relative to the eye. w: the phase of the gusts there, in cycles.
uniform vec4 uCell;
// x: the distance at which this cell's clumps end. y: 1 / the width over which they shrink before that.
// z: 1 / the near reach. w is unused.
uniform vec4 uRanges;
// xy: the gusts' cycles for each unit along x and along z. z: how far a clump's top sways, in its heights.
uniform vec3 uWind;
uniform vec2 uCutoutSize; // the size of one plant's picture, in texture coordinates
uniform vec3 uSun;        // the direction to the sun
uniform vec3 uTint;       // multiplies the pictures' colour
uniform vec3 uBrightness; // the share that each channel gains where the ground's brightness is 1
uniform vec3 uDryness;    // the share that each channel gains where the ground's dryness is 1

// xyz: the clump's root, from the cell's origin. w: its height.
in vec4 aClump;
// x: 0 on the left and 1 on the right. y: 0 at the foot and 1 at the top.
// z: this edge of the picture, in columns of the texture. w: twice the picture's row, plus 1 for a flower.
in vec4 aCorner;
// The ground under the clump, with -1 stored as 0. xy: its normal's x and z. z: its brightness. w: its dryness.
in vec4 aGround;
// x: the share of the sun that shows. y: the share of the sky that shows.
// z: a random number that is alike for neighbours. w: a random number of the clump's own. All are from 0 to 1.
in vec4 aLook;

const float TAU = 6.2831853;

const vec3 WIND_DIRECTION = vec3(0.86, 0.0, 0.5); // the direction in which clumps sway
const float GUST_JITTER = 0.25; // how far clumps are out of step, in cycles; more breaks up the waves on a meadow
const float LEAN_SPREAD = 0.4;  // the range of the clumps' own sideways lean, in heights
const float LEAN_BACK = 0.6;    // the lean under an eye straight above; more covers the ground, and looks combed

const float GRASS_SPREAD = 0.6;   // half the width of a card of grass, in heights
const float WIDENING_RATE = 0.25; // what that half width gains over each near reach of distance
const float MOST_WIDENING = 0.4;  // the limit of that gain; more fills the distance, and stretches the blades
const float FLOWER_SPREAD = 0.55; // half the width of a card of flowers, in heights
const float LEAST_UPRIGHT = 0.3;  // where the ground's normal has a smaller y, a card's foot tilts no further
const float SINKING = 0.06;       // how deep a card stands in the ground, in heights, so that no foot floats

const float DIRECT_SUN = 0.9; // the share of the ground's sunlight that blades get
const float LOW_SUN = 0.04;   // the sunlight that blades catch however the ground is turned

const vec3 YELLOWING = vec3(1.0, 0.5, 0.0); // what turning yellower adds to each channel
const float PATCH_YELLOWING = 0.3;          // how far patches of a meadow differ in hue
const float CLUMP_YELLOWING = 0.15;         // how far single clumps differ in hue
const float DARKEST = -0.15;                // the share of brightness that the darkest clump gains
const float BRIGHTEST = 0.2;                // the share of brightness that the brightest clump gains
const float BRIGHTNESS_DIGITS = 16.0;       // picks other digits of a clump's random number than its hue uses
const float FAR_SAMENESS = 0.7;             // the share of all differences in colour that distance takes away

const float PICTURE_FOOT = 0.97; // where a card's foot lies in its picture, which runs from 0 at the top to 1
const float PICTURE_TOP = 0.03;  // where a card's top lies in its picture

void main() {
    vec3 root = aClump.xyz + uCell.xyz;
    float range = max(length(root), 1e-6);
    float size = aClump.w * clamp((uRanges.x - range) * uRanges.y, 0.0, 1.0);
    vec4 ground = aGround * 2.0 - 1.0;
    vec3 normal = vec3(ground.x, sqrt(max(1.0 - dot(ground.xy, ground.xy), 0.0)), ground.y);
    float chance = aLook.w;
    float row = floor(aCorner.w * 0.5);

    vec3 away = vec3(root.x, 0.0, root.z) / max(length(root.xz), 1e-6);
    vec3 right = vec3(-away.z, 0.0, away.x);
    float phase = uCell.w + dot(aClump.xz, uWind.xy) + chance * GUST_JITTER;
    vec3 up = WIND_DIRECTION * (sin(phase * TAU) * uWind.z) + right * ((chance - 0.5) * LEAN_SPREAD);
    // Seen from above, a card leans back so as not to turn into a line.
    up += vec3(0.0, 1.0, 0.0) + away * (max(-root.y / range, 0.0) * LEAN_BACK);
    // Further off there are fewer clumps, and each stands for more.
    float widening = min(range * uRanges.z * WIDENING_RATE, MOST_WIDENING);
    float spread = mix(GRASS_SPREAD + widening, FLOWER_SPREAD, aCorner.w - 2.0 * row);
    // The card's foot follows the slope of the ground.
    right.y = -dot(right, normal) / max(normal.y, LEAST_UPRIGHT);
    vec3 position = root
        + (right * (spread * (aCorner.x * 2.0 - 1.0)) + up * aCorner.y - vec3(0.0, SINKING, 0.0)) * size;

    // A clump is lit as the ground is, so that no seam shows. Blades also catch a low sun that the ground misses.
    vec3 light = lightFrom((max(dot(normal, uSun), 0.0) * DIRECT_SUN + LOW_SUN) * aLook.x, aLook.y);
    vec3 oddity = YELLOWING * ((aLook.z - 0.5) * PATCH_YELLOWING + (chance - 0.5) * CLUMP_YELLOWING)
        + mix(DARKEST, BRIGHTEST, fract(chance * BRIGHTNESS_DIGITS));
    // Where clumps stand apart, a clump whose colour differs from the ground's would look stamped on.
    vec3 tone = oddity * (1.0 - FAR_SAMENESS * min(range * uRanges.z, 1.0))
        + uBrightness * ground.z + uDryness * ground.w;
    // The picture is inset, so that filtering does not mix in the row of pictures below.
    vec2 uv = vec2(aCorner.z, row + mix(PICTURE_FOOT, PICTURE_TOP, aCorner.y)) * uCutoutSize;
    emitCorner(position, uv, light * uTint * (1.0 + tone), 1.0);
}
