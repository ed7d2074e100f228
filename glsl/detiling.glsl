// Hides the repeats of a texture. The ground is cut into winding bands, about a repeat wide, and each band
// shifts the texture its own way. Where two bands meet, one fades in as the other fades out.
// The bands lie in space, not on a map, so they cross walls too.
//
// Like the third technique of Quilez, "Texture Repetition", but the bands come from a formula, not from a noise
// texture.

const float BAND_WINDING = 0.22; // more hides the bands' direction, and pinches them
const float BLEND_START = 0.34;  // in bands from a band's middle. Nearer to 0.5 gives a harder seam.
const float BLEND_END = 1.0 - BLEND_START;

// Of period 1, from -0.25 to 0.25.
vec3 zigzag(vec3 x) {
    return abs(fract(x) - 0.5) - 0.25;
}

// Shifts `at`, which is in repeats, as its own band does, or as the nearer neighbour of that band does. Returns
// that band's share, which is 0 where it would be under `cutoff`.
// All of it repeats after 64 repeats, which lets the CPU keep `at` small.
float detile(inout vec3 at, bool isNeighbour, float cutoff) {
    vec3 bend = zigzag(at.yzx * (vec3(29.0, 37.0, 31.0) / 64.0) + at.zxy * (vec3(17.0, -13.0, 19.0) / 64.0));
    float phase = dot(zigzag(at * (vec3(5.0, 7.0, 6.0) / 64.0) + bend * BAND_WINDING), vec3(10.0));
    float middle = floor(phase + 0.5);
    middle += isNeighbour ? sign(phase - middle) : 0.0;
    float band = middle + 1.0 - 2.0 * mod(middle, 2.0);
    at += fract(band * vec3(0.8192, 0.6710, 0.5497) + band * band * 0.137);
    float share = smoothstep(BLEND_START, BLEND_END, 1.0 - abs(phase - middle));
    return clamp((share - cutoff) / (1.0 - 2.0 * cutoff), 0.0, 1.0);
}
