// How strongly each layer claims ground of some height and slope, for four layers at a time.
// src/world/layers.rs holds the same formulas for the CPU.
//
// A layer's band is a range of heights and a range of slopes. A slope is 0 on level ground, and 1 on a wall.
// Claims fall from the middle of a band in parabolas, or with the option TENTS in straight lines.
// With the option SHARP_BLEND they are then raised to a power, so that layers mix less.
//
// After the Horde3D wiki, "Shading Technique - Terrain Shading" (2009), with the tents of Riemer's XNA tutorials,
// series 4.

const float WEAKEST_PROFILE = 0.001; // the claim at the ends of a range, so that a lone layer still shows there
const float WEAKEST_CLAIM = 1e-10;   // the least claim within a band, after the power; far above any weight in a gap
const float GAP_BLEND = 0.01;        // the gap at which nearness halves; more blends softly where two layers fill a gap
const float WIDEST_GAP = 3.0;        // no gap counts as wider, or the weight would underflow

// The bands of four layers. Each component belongs to one layer.
struct Bands {
    vec4 lowest;       // the world height at which the band starts
    vec4 highest;      // the world height at which the band ends
    vec4 flattest;     // the slope at which the band starts
    vec4 steepest;     // the slope at which the band ends
    vec4 strength;     // a factor on the claim; 0 for a layer that claims nothing
    vec4 weightInGaps; // the tiny weight just outside the band; 0 for a layer that fills no gaps
};

// x: the power to which claims are raised. y: 1 / the terrain's height, which makes a gap in height like one in slope.
uniform vec2 uBandRule;

// 1 in the middle of a range, falling to almost 0 at its ends. `value` must lie within the range.
vec4 bandProfile(vec4 value, vec4 start, vec4 end) {
    vec4 fromMiddle = 2.0 * (value - start) / max(end - start, 1e-20) - 1.0;
#ifdef TENTS
    return max(1.0 - abs(fromMiddle), WEAKEST_PROFILE);
#else
    return max(1.0 - fromMiddle * fromMiddle, WEAKEST_PROFILE);
#endif
}

// The weights of four layers, before they are normalised.
//
// Outside its band a layer keeps a weight that is far too small to show beside any claim, and that falls steeply with
// the gap to the band. Once the weights are normalised, ground that no layer claims thus goes to the nearest layer.
//
// `suitability` is a factor on each layer's strength. Where it is 0, the layer counts as far from its band.
vec4 layerClaims(float height, float slope, Bands bands, vec4 suitability) {
    vec4 nearest = clamp(vec4(height), bands.lowest, bands.highest);
    vec4 gap = abs(height - nearest) * uBandRule.y;
    vec4 claim = bandProfile(nearest, bands.lowest, bands.highest);
    nearest = clamp(vec4(slope), bands.flattest, bands.steepest);
    gap += abs(slope - nearest);
    claim *= bandProfile(nearest, bands.flattest, bands.steepest) * bands.strength * suitability;
    gap += WIDEST_GAP * vec4(lessThanEqual(suitability, vec4(0.0)));
#ifdef SHARP_BLEND
    claim = pow(max(claim, 1e-20), uBandRule.xxxx);
#endif
    // The weight in a gap goes by the 8th power of the nearness.
    vec4 nearness = GAP_BLEND / (GAP_BLEND + min(gap, WIDEST_GAP));
    nearness *= nearness;
    nearness *= nearness;
    vec4 isClaimed = vec4(equal(gap, vec4(0.0))) * vec4(greaterThan(bands.strength, vec4(0.0)));
    return isClaimed * max(claim, WEAKEST_CLAIM) + (1.0 - isClaimed) * bands.weightInGaps * nearness * nearness;
}
