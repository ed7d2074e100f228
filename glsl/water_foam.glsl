// Foam that laps on a shore. It takes no fetch: its lines follow the water's depth, and the ripples break them up.

#ifdef FOAM
uniform float uFoamLight; // the brightness of foam over a black bed

// x: the foam's strength, which falls to 0 at the depth where foam ends.
// y: counts the lines of foam, outwards from the shore. It grows with time, so the lines run in.
in vec2 vFoam;

const float FOAM_WOBBLE = 1.1;    // how far the swell moves a line, in gaps between lines
const float FOAM_FRONT = 9.0;     // 1 / the width of a line's front, in gaps between lines; the rest is its wake
const float FOAM_AMOUNT = 2.6;    // the amount of foam on a line at full strength, where 1 closes its holes
const float FOAM_PATCHES = 5.0;   // how much the swell adds to that amount and takes from it, along the shore
const float LACE_HOLES = 37.0;    // the holes in the foam along one repeat of the ripple map; a whole number
const float LACE_WARP = 2.6;      // how far the ripples move the holes, in holes; less shows their grid
const float LACE_SHARPNESS = 1.5; // 1 / the further amount that takes a strand from unseen to opaque
const float FOAM_EDGE = 6.0;      // 1 / the depth over which foam fades at the waterline, as a share of the shore's
const float BED_IN_FOAM = 0.45;   // how much of the bed's colour foam gains, and how much of its green as grey

// The share of a pixel that foam covers. `ripple` and `swell` are the two look-ups in the ripple map, from -1 to 1.
// `place` is that of the first.
float foamCover(vec2 place, vec2 ripple, vec2 swell) {
    float behindFront = fract(vFoam.y + swell.x * FOAM_WOBBLE);
    float wake = 1.0 - behindFront;
    float line = min(behindFront * FOAM_FRONT, wake * wake);
    float amount = min(line * max(vFoam.x, 0.0) * max(FOAM_AMOUNT + swell.y * FOAM_PATCHES, 0.0), 1.0);

    vec2 onGrid = place * LACE_HOLES;
    vec2 fromStrands = abs(fract(onGrid + ripple * LACE_WARP) * 2.0 - 1.0);
    // Holes that are smaller than a pixel would flicker, so their mean takes their place.
    float inHole = mix(fromStrands.x * fromStrands.y, 0.25, min(abs(dFdy(onGrid.x)) + abs(dFdy(onGrid.y)), 1.0));
    return clamp((amount - inHole) * LACE_SHARPNESS, 0.0, amount);
}

// What is left of foam at the waterline, and far off. There only surf stays, since thin foam would draw an outline.
float foamFade(float shoreDepths, float nearness) {
    return min(shoreDepths * FOAM_EDGE, 1.0) * max(nearness, vFoam.x * vFoam.x);
}

// The colour of foam. The lit `bed` under it tells of the shadows of hills and trees, and `light` of the clouds'.
vec3 foamColor(vec3 bed, float light) {
    return uFoamLight * light + (bed + bed.g) * BED_IN_FOAM;
}
#endif
