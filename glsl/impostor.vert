// A corner of an impostor: a card with a picture of a tree, which stands in for the tree's mesh far away.
// The card turns to the viewer, fades in as the mesh fades out, loses the part that is hidden, and is lit.
// Light and haze are worked out here, since cards overlap and the pixels of impostor.frag must be cheap.
// src/render/plants/tree_look.rs holds the same sizes for the trees that are meshes.
//
// Forests thin out with distance. Each tree has a random rank from 0 to 1, and is drawn while the share of trees
// that are kept is above its rank. That is like Cook, Halstead, Planck and Ryu, "Stochastic Simplification of
// Aggregate Detail" (2007), but the trees that stay make up only part of the lost area.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"
#include "passing_shade.glsl"
#ifdef SWAY
#include "sway.glsl"
#endif

const int WEDGES = 16; // a batch of cards is divided into this many wedges, side by side as the eye sees them

uniform vec3 uBatch; // the origin of the batch of trees that is drawn, relative to the eye
// For each wedge: hills and nearer crowns hide whatever rises less than this from the eye, for each unit of level distance.
uniform vec4 uHiddenBelow[WEDGES / 4];
// x: the distance at which a tree of height 1 starts to be thinned out.
// y: the distance at which all trees end. z: 1 / the width over which they shrink before that.
uniform vec3 uThinning;
// x: the distance at which meshes start to hand over to cards. y: 1 / the width of that fade.
uniform vec2 uMeshFade;
// For a tree of height 1. x: half the width of a picture. y: the crown's radius. z: the radius of its blunt top.
uniform vec3 uFrame;
uniform vec2 uCellSize; // the size of one picture, in texture coordinates
uniform vec3 uTint;     // the forest's tint, divided by any light that the pictures were drawn in
#ifdef SIDES
uniform vec3 uSun;  // the direction to the sun
out vec4 vSun;      // xyz: uSun, with x to the right, y up the trunk and z towards the eye. w: the share that shows.
#else
uniform float uMeanSunlight; // the mean cosine to the sun over a crown
#endif
#ifdef LEAF_COLORS
#include "leaf_tint.glsl"
flat out vec3 vLeafTint; // the tint of the tree's leaves
#endif

// xyz: the tree's root, from the batch's origin. w: its height.
in vec4 aTree;
// A factor on the tree's width. It is negative to mirror the picture.
in float aGirth;
// xy: the way across the card, up to STEPS_ACROSS, and the way up, up to STEPS_UP. zw: the same for the next corner above.
in vec4 aCorner;
// xy: the picture's column and row. z: the tree's wedge. w: the square root of its rank, up to STEPS_UP.
in vec4 aPicture;
// rgb: the square root of the tree's own tint, as a share of MOST_TINT. a: the share of the sun that shows at the top.
in vec4 aLook;
// xy: the x and z of the trunk's direction, from -1 at 0 to 1 at STEPS_ACROSS of STEPS_UP. z: a random number.
// w: the share of the sun that shows at the foot.
in vec4 aStance;
out vec2 vUv;         // the place in the pictures' texture
out vec3 vLight;      // the tint and any light, dimmed by the haze
flat out float vFade; // the share of the card's pixels that are drawn
#ifdef MIST
out vec3 vAir; // the colour that the air adds; the top of a mist may cross a tree
#else
flat out vec3 vAir; // the colour that the haze adds
#endif

const float STEPS_ACROSS = 254.0; // even, so that the tip of a cone can lie in the very middle
const float STEPS_UP = 255.0;     // all that a byte holds
const float MOST_TINT = 4.0;      // the greatest factor on a tree's colour

// A tree shrinks away while the kept share falls by this much of its rank. More hides its going, and costs more trees.
const float SHRINK_SPAN = 0.4;
const float LEAST_MADE_UP = 0.3; // once a smaller share of trees than this is kept, the trees widen no more
const float CARD_MARGIN = 0.02;  // the clear space below and above the tree, in heights
// A card is cropped this much below what is hidden, as a rise, since the ground's mesh may lie a little too low.
const float CROP_MARGIN = 0.003;
// Sway ends where this share of trees would be kept. On smaller trees it would only flicker.
const float STILL_AT = 3.0;

void main() {
    vec3 root = aTree.xyz + uBatch;
    float range = max(length(root), 1e-6);

    // A tree that is about to be dropped shrinks away: at a few pixels, a dither would flicker.
    float kept = aTree.w * uThinning.x / range;
    kept *= kept;
    float rank = aPicture.w / STEPS_UP;
    rank *= rank;
    float sizeLeft = min((kept - rank) / max(rank * SHRINK_SPAN, 1e-6), (uThinning.y - range) * uThinning.z);
    float fade = clamp((range - uMeshFade.x) * uMeshFade.y, 0.0, 1.0);
    float height = fade > 0.0 ? aTree.w * clamp(sizeLeft, 0.0, 1.0) : 0.0;
    // The trees that stay grow wider, and fill some of the gaps.
    float width = height * aGirth * inversesqrt(sqrt(clamp(kept, LEAST_MADE_UP, 1.0)));

    // The card tilts back to face the eye. The sine and cosine are those of the eye's elevation, seen from the root.
    vec2 lean = aStance.xy * (2.0 * STEPS_UP / STEPS_ACROSS) - 1.0;
    vec3 trunk = vec3(lean.x, sqrt(max(1.0 - dot(lean, lean), 0.0)), lean.y);
    float eyeHeight = -dot(root, trunk);
    vec3 toEye = -root - trunk * eyeHeight;
    float levelRange = max(length(toEye), 1e-6);
    vec3 towards = toEye / levelRange;
    vec3 right = cross(trunk, towards);
    float sine = max(eyeHeight / range, 0.0);
    float cosine = sqrt(max(1.0 - sine * sine, 0.0));
    float bottom = -uFrame.y * sine - CARD_MARGIN;
    float top = max(cosine + uFrame.z * sine, uFrame.y * sine) + CARD_MARGIN;

    // A corner that is hidden slides up the card's side, to where the card starts to show.
    vec4 isOwnWedge = vec4(equal(vec4(int(aPicture.z) % 4), vec4(0.0, 1.0, 2.0, 3.0)));
    float hidden = dot(uHiddenBelow[int(aPicture.z) / 4], isOwnWedge) - CROP_MARGIN;
    float firstShown = (hidden * levelRange - root.y) / max((cosine - hidden * sine) * height, 1e-3);
    vec4 corners = aCorner / vec4(STEPS_ACROSS, STEPS_UP, STEPS_ACROSS, STEPS_UP);
    float up = clamp((firstShown - bottom) / (top - bottom), corners.y, 1.0);
    float slid = min((up - corners.y) / max(corners.w - corners.y, 1e-6), 1.0);
    vec2 corner = vec2(mix(corners.x, corners.z, slid), up);

    // The card moves along the ray towards the eye, so that its tilted foot stays out of the ground.
    vec3 position = root * (1.0 - abs(width) * uFrame.y * sine / range)
        + (trunk * cosine - towards * sine) * (height * mix(bottom, top, corner.y))
        + right * (width * uFrame.x * (corner.x * 2.0 - 1.0));
#ifdef SWAY
    float swaying = clamp(kept / STILL_AT - 1.0, 0.0, 1.0);
    position += swayOfTop(gustAt(root), aStance.z) * (corner.y * corner.y * height * swaying);
#endif

    float sunlight = mix(aStance.w, aLook.a, corner.y) * sunPastClouds(root);
    vec3 light = uTint * aLook.rgb * aLook.rgb * MOST_TINT;
#ifdef SIDES
    vSun = vec4(dot(uSun, right), dot(uSun, trunk), dot(uSun, towards), sunlight);
#else
    light *= lightFrom(uMeanSunlight * sunlight, 1.0);
#endif
#ifdef LEAF_COLORS
    vLeafTint = leafTintOf(aStance.z);
#endif
    vec4 haze = hazeAt(position);
    vUv = (aPicture.xy + corner) * uCellSize;
    vLight = light * haze.a;
    vFade = fade;
    vAir = haze.rgb;
    projectAndClip(position);
}
