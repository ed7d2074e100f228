// A corner of an impostor: a card with a picture of a tree, which stands in for the tree's mesh far away.
// The card turns to the viewer, fades in as the mesh fades out, and is lit. card.frag draws its pixels.
// src/render/plants/tree_look.rs holds the same formulas for the trees that are meshes.
//
// Forests thin out with distance. Each tree has a random rank from 0 to 1, and is drawn while the share of trees
// that are kept is above its rank. That is like Cook, Halstead, Planck and Ryu, "Stochastic Simplification of
// Aggregate Detail" (2007), but the trees that stay make up only part of the lost area.

#include "card.glsl"

// xyz: the origin of the batch of trees that is drawn, relative to the eye.
// w: the ground hides whatever rises less than this from the eye, for each unit of level distance.
uniform vec4 uBatch;
// x: the distance at which a tree of height 1 starts to be thinned out.
// y: the distance at which all trees end. z: 1 / the width over which they shrink before that. w is unused.
uniform vec4 uThinning;
// x: the distance at which meshes start to hand over to cards. y: 1 / the width of that fade.
uniform vec2 uMeshFade;
// A cone or a cylinder that holds a tree of height 1. x: its radius. y: its height. z: its top's share of the radius.
uniform vec3 uOutline;
// The size of one picture, in texture coordinates.
uniform vec2 uCellSize;
// The forest's tint, divided by the light that the pictures were drawn in.
uniform vec3 uTint;
// x: how much trees differ in colour. y: the mean cosine to the sun over a crown.
uniform vec2 uShading;

// xyz: the tree's root, from the batch's origin. w: its height.
in vec4 aTree;
// A factor on the tree's width. It is negative to mirror the picture.
in float aGirth;
// x: the way across the card, up to STEPS_ACROSS. y: the way up, up to STEPS_UP. zw: the picture's column and row.
in vec4 aCorner;
// x: the share of the sun that shows. y: the share of the sky that shows.
// z: the tree's own shade, from 0 for the darkest to 1 for the lightest. w: the square root of its rank.
in vec4 aLook;

const float STEPS_ACROSS = 254.0; // even, so that the tip of a cone can lie in the very middle
const float STEPS_UP = 255.0;     // all that a byte holds

// A tree shrinks away while the kept share falls by this much of its rank. More hides its going, and costs more trees.
const float SHRINK_SPAN = 0.4;
const float TOP_MARGIN = 1.2;    // a tree's top counts as this many heights up, so that none is culled while it shows
const float LEAST_MADE_UP = 0.3; // once a smaller share of trees than this is kept, the trees widen no more
const float CARD_MARGIN = 0.02;  // the clear space below and above the outline, in heights

const vec3 TINT_SPREAD = vec3(1.5, 1.0, 0.6); // what a tree's shade does to each channel: lighter is also yellower
const float SKYLESS_BRIGHTNESS = 0.5;         // the share of its brightness that a tree keeps where no sky shows

void main() {
    vec3 root = aTree.xyz + uBatch.xyz;
    float levelRange = max(length(root.xz), 1e-6);
    float range = max(length(root), 1e-6);

    // A tree that is about to be dropped shrinks away: at a few pixels, a dither would flicker.
    float kept = aTree.w * uThinning.x / range;
    kept *= kept;
    float rank = aLook.w * aLook.w;
    float sizeLeft = min((kept - rank) / max(rank * SHRINK_SPAN, 1e-6), (uThinning.y - range) * uThinning.z);
    float fade = clamp((range - uMeshFade.x) * uMeshFade.y, 0.0, 1.0);
    bool shows = fade > 0.0 && root.y + aTree.w * TOP_MARGIN >= uBatch.w * levelRange;
    float height = shows ? aTree.w * clamp(sizeLeft, 0.0, 1.0) : 0.0;
    // The trees that stay grow wider, and fill some of the gaps.
    float radius = uOutline.x * height * aGirth * inversesqrt(sqrt(clamp(kept, LEAST_MADE_UP, 1.0)));

    // The card tilts back to face the eye. The sine and cosine are those of the eye's elevation, seen from the root.
    vec2 towards = -root.xz / levelRange;
    float sine = max(-root.y / range, 0.0);
    float cosine = sqrt(max(1.0 - sine * sine, 0.0));
    float bottom = -uOutline.x * sine - CARD_MARGIN;
    float top = max(uOutline.y * cosine + uOutline.x * uOutline.z * sine, uOutline.x * sine) + CARD_MARGIN;

    vec2 corner = aCorner.xy / vec2(STEPS_ACROSS, STEPS_UP);
    // The card moves along the ray towards the eye, so that its tilted foot stays out of the ground.
    vec3 position = root * (1.0 - abs(radius) * sine / range)
        + vec3(-towards.x * sine, cosine, -towards.y * sine) * (height * mix(bottom, top, corner.y))
        + vec3(towards.y, 0.0, -towards.x) * (radius * (corner.x * 2.0 - 1.0));

    vec3 tint = uTint * (1.0 + TINT_SPREAD * ((aLook.z * 2.0 - 1.0) * uShading.x))
        * (SKYLESS_BRIGHTNESS + (1.0 - SKYLESS_BRIGHTNESS) * aLook.y);
    emitCorner(position, (aCorner.zw + corner) * uCellSize, tint * lightFrom(uShading.y * aLook.x, 1.0), fade);
}
