// How strongly each layer claims ground of some height and slope, for four layers at a time.
// src/world/layers.rs holds the same formulas for the CPU.
//
// After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009), with the tents of Riemer's XNA tutorials,
// series 4.

const float LEAST_CLAIM = 0.001; // at the ends of a range, so that a lone layer still shows there
const float GAP_BLEND = 0.01;    // wider blends more softly where two layers fill a gap
const float WIDEST_GAP = 3.0;    // further off, the weight would underflow

// Each component is one layer's.
struct Bands {
    vec4 lowest;
    vec4 highest;
    vec4 flattest;
    vec4 steepest;
    vec4 strength;
    vec4 weightInGaps;
};

uniform vec2 uBandRule; // the power to which claims are raised, 1 / the terrain's height

// 1 in the middle of a range, falling to almost 0 at its ends. Needs `value` within the range.
vec4 bandProfile(vec4 value, vec4 start, vec4 end) {
    vec4 x = 2.0 * (value - start) / max(end - start, 1e-20) - 1.0;
#ifdef TENTS
    return max(1.0 - abs(x), LEAST_CLAIM);
#else
    return max(1.0 - x * x, LEAST_CLAIM);
#endif
}

// Outside its band a layer keeps a weight far too small to show beside any claim, which falls steeply with
// distance: once normalised, the nearest layer fills a gap.
vec4 layerClaims(float height, float slope, Bands bands) {
    vec4 nearest = clamp(vec4(height), bands.lowest, bands.highest);
    vec4 gap = abs(height - nearest) * uBandRule.y;
    vec4 claim = bandProfile(nearest, bands.lowest, bands.highest);
    nearest = clamp(vec4(slope), bands.flattest, bands.steepest);
    gap += abs(slope - nearest);
    claim *= bandProfile(nearest, bands.flattest, bands.steepest) * bands.strength;
#ifdef SHARP_BLEND
    claim = pow(max(claim, 1e-20), uBandRule.xxxx);
#endif
    vec4 nearness = GAP_BLEND / (GAP_BLEND + min(gap, WIDEST_GAP));
    nearness *= nearness;
    nearness *= nearness;
    vec4 isClaimed = vec4(equal(gap, vec4(0.0))) * vec4(greaterThan(bands.strength, vec4(0.0)));
    return isClaimed * max(claim, 1e-10) + (1.0 - isClaimed) * bands.weightInGaps * nearness * nearness;
}
