// Keeps layers under the canopy of trees, out of it, or at the water's edge, for four layers at a time.
// src/world/affinity.rs holds the same formulas for the CPU.
//
// The option CANOPY_LAYERS is on where some layer minds the canopy, and SHORE_LAYERS where some layer minds the water.
// material.glsl declares uVariation before it includes this file.

const int AFFINITY_ROWS = 3; // the fields of Affinities
const int MOST_LAKES = 12;   // the most areas of lakes that one patch of ground knows of

// The canopy starts to close where crowns cover this share of the ground. More keeps the ground of sparse woods open.
const float OPEN_COVER = 0.2;
const float CLOSED_COVER = 0.65;  // the share at which the canopy is closed
const float CANOPY_FRAYING = 3.0; // how far noise shifts the cover; more gives a wood's floor a more ragged edge
const float SHORE_FADE = 0.25;    // the share of a band along the water, at each end, over which a layer fades
const float NO_WATER = -1e8;      // the level of water that is not there

// What four layers keep to. Each component belongs to one layer.
struct Affinities {
    vec4 canopy;  // from -1, only in the open, to 1, only under a closed canopy
    vec4 lowest;  // the height above the water at which the layer starts
    vec4 highest; // the height above the water at which the layer ends
};

// What lies over and beside a point of the ground.
struct Surroundings {
    float closure;    // how closed the canopy is, from 0 to 1
    float aboveWater; // the height above the water's level; negative under water
};

uniform vec4 uAffinities[2 * AFFINITY_ROWS]; // the fields of Affinities for the first four layers, then the last four

#ifdef CANOPY_LAYERS
uniform sampler2D uCrownCover; // r: the share of the ground that crowns cover
uniform vec4 uCrownCoverFrame; // to uCrownCover
uniform vec4 uFrayingFrame;    // to the look-up in uVariation that frays the canopy

// How closed the canopy is over a position. The noise is far finer than the texels of the cover, and so hides them.
float closureAt(vec3 position) {
    float cover = texture(uCrownCover, position.xz * uCrownCoverFrame.xy + uCrownCoverFrame.zw).r;
    float noise = texture(uVariation, position.xz * uFrayingFrame.xy + uFrayingFrame.zw).r;
    // The noise has no say in the open or in a closed wood, where its repeats would show.
    float inBetween = cover * (1.0 - cover);
    return smoothstep(OPEN_COVER, CLOSED_COVER, cover + (noise - 0.5) * CANOPY_FRAYING * inBetween);
}
#endif

#if defined(SHORE_LAYERS) || defined(WET_SHORE)
uniform vec2 uWaters; // x: the world height of the endless water, or NO_WATER. y: how many lakes uLakes holds.
// Three rows for each area of a lake. The first two take a position, and 1, to the area's unit square.
// The x of the third is the world height of the water.
uniform vec4 uLakes[3 * MOST_LAKES];

// The world height of the highest water at a position, whether or not the ground lies below it.
float waterLevelAt(vec3 position) {
    float level = uWaters.x;
    for (int lake = 0; lake < int(uWaters.y); lake++) {
        vec2 inArea = vec2(dot(uLakes[3 * lake], vec4(position, 1.0)), dot(uLakes[3 * lake + 1], vec4(position, 1.0)));
        bool isInside = inArea == clamp(inArea, 0.0, 1.0);
        level = max(level, isInside ? uLakes[3 * lake + 2].x : NO_WATER);
    }
    return level;
}
#endif

// The surroundings of a position whose world height is `height`.
Surroundings surroundingsAt(vec3 position, float height) {
    Surroundings around = Surroundings(0.0, -NO_WATER);
#ifdef CANOPY_LAYERS
    around.closure = closureAt(position);
#endif
#ifdef SHORE_LAYERS
    around.aboveWater = height - waterLevelAt(position);
#endif
    return around;
}

// How well the surroundings suit each of four layers, from 0 to 1.
vec4 suitability(Surroundings around, Affinities affinities) {
    vec4 suits = vec4(1.0);
#ifdef CANOPY_LAYERS
    suits -= max(affinities.canopy * (1.0 - around.closure), -affinities.canopy * around.closure);
#endif
#ifdef SHORE_LAYERS
    vec4 inside = min(around.aboveWater - affinities.lowest, affinities.highest - around.aboveWater);
    suits *= smoothstep(0.0, SHORE_FADE, inside / max(affinities.highest - affinities.lowest, 1e-6));
#endif
    return suits;
}
