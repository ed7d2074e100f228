// A low fog with a level top. Its density grows evenly from nothing at the top, and is constant below that soft edge,
// so the mist along a ray has a closed form. src/world/light/mist.rs holds the same formula for the CPU.
//
// A level is a depth below the top, counted in widths of the soft edge. Only scenes with mist have the option MIST.
//
// Fragment shaders include this file, so it shares no uniform with the haze, whose uniforms only vertices read.
// Hosts' shaders get it through host.glsl, which explains why its constants stand inside functions.

#ifdef MIST
// x: the full density, which is 0 in a view with no mist. y: the levels in one world unit. z: the eye's level.
// w: the level below which there is no mist. A reflection's rays start there, at the water.
uniform vec4 uMist;
// xyz: the direction of an orthographic view's rays, or else 0. w: 1 / the distance to which the top can be seen.
uniform vec4 uMistSight;
uniform vec3 uMistBillows;  // takes a position's xz to the billows' pattern. xy: the offset. z: the scale.
uniform vec3 uMistColor;    // the colour of the mist close by
uniform vec3 uMistFarColor; // the colour of the top far off, which is the sky's at the horizon
uniform vec3 uMistGlow;     // what the mist gains straight towards the sun
uniform vec3 uMistSun;      // the direction to the sun

// The mist between the top and a level, straight down, as a number of levels at full density.
float mistAbove(float level) {
    float inEdge = clamp(level, 0.0, 1.0);
    return 0.5 * inEdge * inEdge + max(level - 1.0, 0.0);
}

// The height of the billows, from about -1 to 1. The pattern repeats with each whole number of `place`.
float billowsAt(vec2 place) {
    const int OCTAVES = 5;
    const float WARP = 0.19;       // how far each octave bends the next, in waves; less shows a grid
    const float FIRST_HEIGHT = 0.2; // the height of the longest waves
    const float FALLOFF = 0.8;     // each octave's height, as a share of the one before
    vec2 wave = vec2(0.0);
    float height = FIRST_HEIGHT;
    float sum = 0.0;
    for (int octave = 0; octave < OCTAVES; octave++) {
        // Two parabolas stand in for a sine.
        vec2 phase = fract(place + wave.yx * WARP) * 2.0 - 1.0;
        wave = 4.0 * phase * (1.0 - abs(phase));
        sum += (wave.x + wave.y) * height;
        height *= FALLOFF;
        // Whole factors turn and shorten the waves, and keep the pattern's repeat.
        place = 2.0 * place + vec2(-place.y, place.x);
    }
    return sum;
}

// Adds the mist to the `haze` in front of a `position` that is relative to the eye.
// With `haze` as with the result, a surface's colour becomes colour * a + rgb.
vec4 withMist(vec4 haze, vec3 position) {
    // A ray that falls by fewer levels than this counts as flat. The exact mean would lose its digits.
    const float NEARLY_FLAT = 0.001;
    const float BILLOW_DEPTH = 0.35; // how many levels the billows raise and lower the top
    const float BILLOW_SHADE = 0.07; // how much brighter their crests are, and how much darker their troughs
    const float BILLOW_ONSET = 10.0; // 1 / the sine of the angle below which they fade, since they would flicker
    const float NEAR_GLOW = 0.55;    // the share of uMistGlow in mist close by; more burns the billows out
    if (uMist.x == 0.0) return haze;

    vec3 ray = uMistSight.xyz == vec3(0.0) ? position : uMistSight.xyz * dot(uMistSight.xyz, position);
    float range = max(length(ray), 1e-6);
    float fall = -ray.y * uMist.y;
    float from = uMist.z + (ray.y - position.y) * uMist.y;

    // From above, the ray meets the top after this share of its length.
    float entry = clamp(-from / max(fall, NEARLY_FLAT), 0.0, 1.0);
    vec2 place = (position.xz - ray.xz * (1.0 - entry)) * uMistBillows.z + uMistBillows.xy;
    float billows = billowsAt(place) * clamp(-from, 0.0, 1.0) * clamp(-ray.y / range * BILLOW_ONSET, 0.0, 1.0);
    // Billows only ever lower the top, so that whatever stands above it is clear.
    from -= max(-billows, 0.0) * BILLOW_DEPTH;

    float to = from + fall;
    float meanDensity = abs(fall) < NEARLY_FLAT ? clamp(from, 0.0, 1.0) * step(from, uMist.w)
                                                : (mistAbove(min(to, uMist.w)) - mistAbove(min(from, uMist.w))) / fall;
    float clarity = exp(-uMist.x * range * meanDensity);

    float towards = max(dot(ray, uMistSun) / range, 0.0);
    vec3 glow = uMistGlow * towards * towards * towards;
    vec3 nearColor = (uMistColor + glow * NEAR_GLOW) * (1.0 + billows * BILLOW_SHADE);
    vec3 color = mix(nearColor, uMistFarColor + glow, min(range * entry * uMistSight.w, 1.0));
    return mix(vec4(color, 0.0), haze, clarity);
}
#endif
