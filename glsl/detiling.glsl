// Hides the repeats of a texture. The ground is cut into winding bands, each about a repeat wide, and each band
// shifts the texture its own way. Where two bands meet, one fades in as the other fades out.
// The bands lie in space, not on a map, so they cross walls too.
//
// Like the third technique of Quilez, "Texture Repetition", but the bands come from a formula, not from a noise
// texture.

// The whole pattern starts again after this many repeats, which lets the CPU keep coordinates small.
const float PERIOD = 64.0;
// The cycles in one period of the waves that make the bands, and of the two sets of waves that bend them.
const vec3 BAND_CYCLES = vec3(5.0, 7.0, 6.0);
const vec3 FIRST_BEND_CYCLES = vec3(29.0, 37.0, 31.0);
const vec3 SECOND_BEND_CYCLES = vec3(17.0, -13.0, 19.0);

const float BAND_DENSITY = 10.0; // more makes the bands narrower
const float BAND_WINDING = 0.22; // how far the bands bend; more hides their direction, and pinches them
// Where the blend with the next band starts, in bands from a band's middle. Nearer to 0.5 gives a harder seam.
const float BLEND_START = 0.34;
const float BLEND_END = 1.0 - BLEND_START; // where that blend ends

// A triangle wave of period 1, from -0.25 to 0.25.
vec3 zigzag(vec3 x) {
    return abs(fract(x) - 0.5) - 0.25;
}

// Shifts `at`, which is in repeats of the texture, as the band that it lies in does. With `isNeighbour`, the nearer
// of the two neighbouring bands does the shifting instead.
// Returns the shifting band's share of the pixel, or 0 where that share would be under `cutoff`.
float detile(inout vec3 at, bool isNeighbour, float cutoff) {
    vec3 bend = zigzag(at.yzx * (FIRST_BEND_CYCLES / PERIOD) + at.zxy * (SECOND_BEND_CYCLES / PERIOD));
    // The phase is a whole number along the middle of each band.
    float phase = dot(zigzag(at * (BAND_CYCLES / PERIOD) + bend * BAND_WINDING), vec3(BAND_DENSITY));
    float middle = floor(phase + 0.5);
    middle += isNeighbour ? sign(phase - middle) : 0.0;
    float band = middle + 1.0 - 2.0 * mod(middle, 2.0);
    // A hash of the band's number gives its shift. The factors are arbitrary.
    at += fract(band * vec3(0.8192, 0.6710, 0.5497) + band * band * 0.137);
    float share = smoothstep(BLEND_START, BLEND_END, 1.0 - abs(phase - middle));
    return clamp((share - cutoff) / (1.0 - 2.0 * cutoff), 0.0, 1.0);
}
