// What one layer of the terrain looks like. That is the sum of its octaves, each projected along the planes that show.
//
// An octave is a layer's maps at one scale. With distance the near scale fades into the normal one, and that into the
// far one, so that the ground is sharp at the feet and does not tile in the distance. The grain is one more, finer
// octave that is added near the eye.
//
// A sized layer has a size in world units, and its images stand upright on walls. A fitted layer is stretched with
// the terrain, as in Horde3D. material.glsl lists the options, and explains why this code is so sparing of registers.

// A material with both kinds of layer needs the most registers, so it alone packs a few more values.
#if defined(SIZED_LAYERS) && defined(FITTED_LAYERS)
#define MIXED_LAYERS
#endif

const int MOST_LAYERS = 8; // the most layers that one terrain can have

// The rows of a layer in uLayers. src/render/terrain/layer.rs fills them.
// In the first three, rgb is a row of the matrix that gives the layer its tint, hue and saturation.
const int RED = 0;   // w: 1 for a sized layer, and 0 for a fitted layer
const int GREEN = 1; // w: the strength of the normal map
const int BLUE = 2;  // w: how often the weight doubles from the height map's black to its white
const int MEAN = 3;  // rgb: the mean colour of the map. w: the strength of the grain.
// x: 1 to use mipmaps, or else 0. y: the texels along a side if the map is not to be filtered, or else 0.
// z: the least u and v, which keeps a map that does not repeat inside its edges.
// w: the repeats along v for each repeat along u.
const int SAMPLING = 4;
// x: 1 if detiling hides the map's repeats, or else 0. y: the strength of the grain.
// z: what the shape of an oblong map adds to its mipmap level. w: a copy of RED's w, for outside the innermost loop.
const int OCTAVE_USE = 5;
const int ROWS = 6;       // the rows of each layer

// The octaves of a layer, from fine to coarse.
const float GRAIN = 0.0;
const float NEAR = 1.0;
const float NORMAL = 2.0;
const float FAR = 3.0;
const float DONE = 4.0; // past the last octave
const int OCTAVES = 4;  // the rows of each layer in uOctaves

const float FAR_FLATTENING = 0.7; // the share of height blending that the far scale loses

// The rows that are listed above, for each layer in turn.
uniform vec4 uLayers[ROWS * MOST_LAYERS];
// Takes a position to repeats, for each octave of each layer. xyz: the offset. w: the repeats in one unit along x.
uniform vec4 uOctaves[OCTAVES * MOST_LAYERS];
// x: the distance at which the near scale starts to fade into the normal one. y: 1 / the width of that fade.
// z: the distance at which the normal scale starts to fade into the far one. w: 1 / the width of that fade.
// The three elements are equal. The code before, in and after a layer's loops each reads its own copy, or the compiler
// would keep the fades in registers throughout.
uniform vec4 uDetailRanges[3];
// How often a fitted layer repeats in a unit along each axis, for each repeat in a unit along x.
uniform vec3 uFittedStretch;
// A band of the detiling that has less than this share of a pixel is not fetched.
uniform float uBandCutoff;

uniform vec2 uAlbedoSize;               // the width and height of uAlbedo, in texels
uniform mediump sampler2DArray uAlbedo; // for each layer, rgb: its colour. a: its height, whose mean is one half.
#ifdef BUMPS
uniform mediump sampler2DArray uBumps;  // for each layer, the red and green of its normal map; then roughness maps
uniform float uBumpLevel;               // how many more mipmap levels uBumps has than uAlbedo
#endif

#ifdef GLOSS
// For each layer, x: its gloss. y: 1 if it has a roughness map, or else 0. z: the layer of uBumps that holds that map.
// w: the mean of that map.
uniform vec4 uGloss[MOST_LAYERS];
#endif

const float LEVEL_STEPS = 32.0; // a packed mipmap level is exact to one part in this many

// How the planes of triplanar.glsl meet a pixel. Each component belongs to the plane across one axis, and holds two
// numbers, to spare registers. Its fraction is half the plane's weight. Its whole part is the mipmap level of uAlbedo
// for a map that repeats once in a unit, times LEVEL_STEPS.
struct Planes {
    vec3 sized;  // for sized layers
    vec3 fitted; // for fitted layers
    float gains; // with MIXED_LAYERS, stands in for `fitted`; see packGains
};

const float GAIN_STEPS = 16.0; // a packed gain is exact to one part in this many of a mipmap level

// Packs how many levels higher each plane's mipmap is for a fitted layer than for a sized one, as digits in base 256.
float packGains(vec3 gains) {
    return dot(floor(clamp(gains * GAIN_STEPS + 128.5, 0.0, 255.0)), 1.0 / vec3(256.0, 65536.0, 16777216.0));
}

// The gain of the plane across `axis`, out of what packGains gives.
float gainOfPlane(float gains, vec3 axis) {
    return (fract(gains * dot(axis, vec3(1.0, 256.0, 65536.0))) * 256.0 - 128.0) / GAIN_STEPS;
}

// Packs the weights and the mipmap levels of the three planes into one field of Planes.
vec3 packPlanes(vec3 weights, vec3 levels) {
    return floor(levels * LEVEL_STEPS + 0.5) + weights * 0.5;
}

// The same planes with other weights.
Planes reweighted(Planes planes, vec3 weights) {
    return Planes(floor(planes.sized) + weights * 0.5, floor(planes.fitted) + weights * 0.5, planes.gains);
}

// The weight in one component of a field of Planes.
float weightOfPlane(float plane) {
    return fract(plane) * 2.0;
}

// The mipmap level in one component of a field of Planes.
float levelOfPlane(float plane) {
    return floor(plane) / LEVEL_STEPS;
}

// Lists the planes that have any weight in one float, as digits in base 4: 1 for x, 2 for y and 3 for z.
float listPlanes(vec3 planes) {
    bvec3 shows = greaterThan(fract(planes), vec3(0.0));
    float list = shows.z ? 3.0 : 0.0;
    list = shows.y ? list * 4.0 + 2.0 : list;
    return shows.x ? list * 4.0 + 1.0 : list;
}

// What one layer, or a blend of layers, looks like before it is lit.
struct Surface {
    vec3 albedo;      // the colour
    vec3 tilt;        // what the normal maps add to the ground's normal
    float prominence; // how far the layer stands out of other layers, in doublings of its weight
    float gloss;      // from 0, matt, to 1, wet
};

// Takes a plane off a list from listPlanes, and returns the unit vector along its axis. An empty list is 0.
vec3 nextPlane(inout mediump float list) {
    float digit = fract(list * 0.25);
    list = floor(list * 0.25);
    return vec3(equal(vec3(digit), vec3(0.25, 0.5, 0.75)));
}

#ifdef SAMPLER_OPTIONS
// Reads uAlbedo as a layer's SAMPLING row says. All layers share one texture, so its own settings cannot do that.
vec4 sampleAlbedo(vec2 uv, float layer, float level, vec4 sampling) {
    vec2 at = sampling.y > 0.0 ? (floor(uv * sampling.y) + 0.5) / sampling.y : uv;
    return textureLod(uAlbedo, vec3(clamp(at, sampling.z, 1.0 - sampling.z), layer), level * sampling.x);
}
#endif

#ifdef DETILING
#include "detiling.glsl"
#endif

// How far the two fades of uDetailRanges have got at the distance `range`, each from 0 to 1.
// x: from the near scale to the normal one. y: from the normal scale to the far one.
vec2 scaleFades(float range, vec4 ranges) {
    return clamp((range - ranges.xz) * ranges.yw, 0.0, 1.0);
}

// 1 for a sized layer, and 0 for a fitted layer. `stated` is what the layer's rows say, which few materials need.
float isSized(float stated) {
#if defined(MIXED_LAYERS)
    return stated;
#elif defined(SIZED_LAYERS)
    return 1.0;
#else
    return 0.0;
#endif
}

// The look of the layer with the number `layer` at `position`, seen from `range` away.
Surface layerSurface(mediump float layer, vec3 position, Planes planes, float range) {
    int row = int(layer) * ROWS;
    mediump vec2 fades = scaleFades(range, uDetailRanges[0]);
    // The mediump variables in this function have half precision on a Mali, which spares registers.
    mediump vec3 tilt = vec3(0.0);
    mediump float roughness = 0.0; // as a departure from the mean of the layer's roughness map
#ifdef PREVIEW
    vec4 color = vec4(uLayers[row + MEAN].rgb, 0.5);
#else
#ifdef SIZED_LAYERS
    vec3 ownPlanes = planes.sized;
#else
    vec3 ownPlanes = planes.fitted;
#endif
    vec4 mean = uLayers[row + MEAN];
    // The grain is to add only its departure from the mean, so the sum starts with that mean taken away.
    mediump vec4 color = -mean.w * (1.0 - fades.x) * vec4(mean.rgb, 0.5);
    mediump float finest = mean.w > 0.0 ? GRAIN : NEAR;
    // The whole part is the octave in hand. A half is added for the turn that fetches a second band of the detiling.
    mediump float progress = fades.x < 1.0 ? finest : fades.y < 1.0 ? NORMAL : FAR;
    do {
        float octave = floor(progress);
        fades = scaleFades(range, uDetailRanges[1]);
        vec4 placement = uOctaves[int(layer * float(OCTAVES) + octave)];
        vec4 use = uLayers[row + OCTAVE_USE];
        vec3 at = position * mix(uFittedStretch, vec3(1.0), isSized(use.w)) * placement.w + placement.xyz;
        mediump float weight = octave <= NEAR ? 1.0 - fades.x : fades.x * (octave == FAR ? fades.y : 1.0 - fades.y);
        weight *= octave == GRAIN ? use.y : 1.0;
#ifdef DETILING
        float detiling = octave == GRAIN ? 0.0 : use.x;
        vec3 shifted = at;
        float bandShare = mix(1.0, detile(shifted, progress > octave, uBandCutoff), detiling);
        at = detiling > 0.0 ? shifted : at;
        weight *= bandShare;
        progress = bandShare < 1.0 ? progress + 0.5 : octave + 1.0;
#else
        progress += 1.0;
#endif
        // The loop ends after the coarsest octave that shows.
        float coarsest = fades.x == 0.0 ? NEAR : fades.y == 0.0 ? NORMAL : FAR;
        progress = progress < coarsest + 1.0 ? progress : DONE;
        // What the octave's scale adds to the planes' mipmap levels.
        mediump float octaveLevel = log2(abs(placement.w));
#ifdef SAMPLER_OPTIONS
        octaveLevel += use.z;
#endif
        mediump float list = listPlanes(ownPlanes);
        do {
            vec3 axis = nextPlane(list);
            float upright = isSized(uLayers[row + RED].w);
            mediump vec3 u = planeU(axis, upright);
            mediump vec3 v = planeV(axis, upright);
            vec2 uv = vec2(dot(at, u), dot(at, v));
            float plane = dot(ownPlanes, axis);
            mediump float share = weight * weightOfPlane(plane);
            mediump float level = levelOfPlane(plane) + octaveLevel;
#ifdef MIXED_LAYERS
            level += (1.0 - upright) * gainOfPlane(planes.gains, axis);
#endif
#ifdef SAMPLER_OPTIONS
            vec4 sampling = uLayers[row + SAMPLING];
            uv.y *= sampling.w;
            color += share * sampleAlbedo(uv, layer, level, sampling);
#else
            color += share * textureLod(uAlbedo, vec3(uv, layer), level);
#endif
#ifdef BUMPS
            tilt += share * tiltFrom(textureLod(uBumps, vec3(uv, layer), level + uBumpLevel).rg, u, v);
#if defined(GLOSS) && defined(ROUGHNESS)
            vec4 ofGloss = uGloss[int(layer)];
            roughness += share * (textureLod(uBumps, vec3(uv, ofGloss.z), level + uBumpLevel).r - ofGloss.w);
#endif
#endif
        } while (list > 0.0);
    } while (progress < DONE);
#endif
#ifdef DEBUG_WEIGHTS
    // The colour matrix then gives the layer's debug colour.
    color.rgb = vec3(1.0);
#endif
    vec4 red = uLayers[row + RED];
    vec4 green = uLayers[row + GREEN];
    vec4 blue = uLayers[row + BLUE];
    vec3 albedo = vec3(dot(red.rgb, color.rgb), dot(green.rgb, color.rgb), dot(blue.rgb, color.rgb));
    // At the far scale, stones would stand out as blotches the size of houses, so heights count less there.
    fades = scaleFades(range, uDetailRanges[2]);
    float doublings = blue.w * (1.0 - FAR_FLATTENING * fades.x * fades.y);
    float gloss = 0.0;
#ifdef GLOSS
    vec4 ofGloss = uGloss[int(layer)];
    gloss = ofGloss.x * (1.0 - ofGloss.y * clamp(roughness + ofGloss.w, 0.0, 1.0));
#endif
    return Surface(albedo, tilt * green.w, clamp(color.a - 0.5, -0.5, 0.5) * doublings, gloss);
}
