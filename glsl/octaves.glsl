// What one layer of the terrain looks like: the sum of its octaves, each projected along the planes that show.

// The rows of a layer in uLayers. src/render/terrain/layer.rs fills them.
const int RED = 0;   // three rows of a colour matrix. w: 1 where images stand upright on walls
const int GREEN = 1; // w: the strength of the normal map
const int BLUE = 2;  // w: how much the height map counts, in doublings of the weight
const int MEAN = 3;  // the mean colour of the map. w: the strength of the grain
// 1 for mipmaps; texels a side, or 0 to filter them; the least u and v; the repeats along v for each along u.
const int SAMPLING = 4;
const int OCTAVE_USE = 5; // 1 where its repeats are hidden; the strength of the grain
const int ROWS = 6;

// The octaves of a layer, from fine to coarse.
const float GRAIN = 0.0;
const float NEAR = 1.0;
const float NORMAL = 2.0;
const float FAR = 3.0;
const float DONE = 4.0;
const int OCTAVES = 4;

const float FAR_FLATTENING = 0.7; // the share of height blending that the far scale loses

uniform vec4 uLayers[ROWS * 8];
uniform vec4 uOctaves[OCTAVES * 8]; // the offset, then the repeats in a unit of x
// The start and 1 / width of the fade from near to normal scale, then to far. Before, in and after a layer's loops
// each read a copy, or the compiler would keep the fades in registers throughout.
uniform vec4 uDetailRanges[3];
uniform vec3 uFittedStretch; // how often a map that is stretched with the terrain repeats, against along x
uniform vec3 uCutoffs;       // a layer, a plane or a detiling band with less than this share of a pixel is not fetched

uniform vec2 uAlbedoSize;
uniform mediump sampler2DArray uAlbedo; // alpha is the height, around one half
#ifdef BUMPS
uniform mediump sampler2DArray uBumps;
uniform float uBumpLevel; // how many more mipmaps it has than uAlbedo
#endif

const float LEVEL_STEPS = 32.0; // a packed mipmap level is exact to one part in this many

// How the planes of triplanar.glsl meet a pixel. Each component is one axis's, and is packed to spare registers: the
// fraction is half the plane's weight, and the whole part is the mipmap of uAlbedo for a map that repeats once in a
// unit, in LEVEL_STEPS.
struct Planes {
    vec3 sized;  // for maps with a size in world units
    vec3 fitted; // for maps that are stretched with the terrain
};

vec3 packPlanes(vec3 weights, vec3 levels) {
    return floor(levels * LEVEL_STEPS + 0.5) + weights * 0.5;
}

float weightOfPlane(float plane) {
    return fract(plane) * 2.0;
}

float levelOfPlane(float plane) {
    return floor(plane) / LEVEL_STEPS;
}

// The axes that have any weight, as digits in base 4: 1 for x, 2 for y, 3 for z.
float listPlanes(vec3 planes) {
    bvec3 shows = greaterThan(fract(planes), vec3(0.0));
    float list = shows.z ? 3.0 : 0.0;
    list = shows.y ? list * 4.0 + 2.0 : list;
    return shows.x ? list * 4.0 + 1.0 : list;
}

struct Surface {
    vec3 albedo;
    vec3 tilt;
    float prominence; // how far it stands out of other layers, in doublings of its weight
};

// Takes an axis off a list from `listPlanes`.
vec3 nextPlane(inout mediump float list) {
    float digit = fract(list * 0.25);
    list = floor(list * 0.25);
    return vec3(equal(vec3(digit), vec3(0.25, 0.5, 0.75)));
}

#ifdef SAMPLER_OPTIONS
vec4 sampleAlbedo(vec2 uv, float layer, float level, vec4 sampling) {
    vec2 at = sampling.y > 0.0 ? (floor(uv * sampling.y) + 0.5) / sampling.y : uv;
    return textureLod(uAlbedo, vec3(clamp(at, sampling.z, 1.0 - sampling.z), layer), level * sampling.x);
}
#endif

#ifdef DETILING
#include "detiling.glsl"
#endif

// From the near scale to the normal one, and on to the far one.
vec2 scaleFades(float range, vec4 ranges) {
    return clamp((range - ranges.xz) * ranges.yw, 0.0, 1.0);
}

// 1 where a layer has a size in world units, and so stands upright on walls.
float isSized(int row) {
#if defined(SIZED_LAYERS) && defined(FITTED_LAYERS)
    return uLayers[row + RED].w;
#elif defined(SIZED_LAYERS)
    return 1.0;
#else
    return 0.0;
#endif
}

// The look of the layer with this number, from `range` away.
Surface layerSurface(mediump float layer, vec3 position, Planes planes, float range) {
    int row = int(layer) * ROWS;
    mediump vec2 fades = scaleFades(range, uDetailRanges[0]);
    // On a Mali, half precision here and below spares registers.
    mediump vec3 tilt = vec3(0.0);
#ifdef PREVIEW
    vec4 color = vec4(uLayers[row + MEAN].rgb, 0.5);
#else
    mediump float upright = isSized(row);
    vec4 mean = uLayers[row + MEAN];
    // The grain adds only its departure from the mean.
    mediump vec4 color = -mean.w * (1.0 - fades.x) * vec4(mean.rgb, 0.5);
    mediump float finest = mean.w > 0.0 ? GRAIN : NEAR;
    // The octave in hand, and a half more while the second of two detiling bands is still to come.
    mediump float progress = fades.x < 1.0 ? finest : fades.y < 1.0 ? NORMAL : FAR;
    do {
        float octave = floor(progress);
        fades = scaleFades(range, uDetailRanges[1]);
        vec4 placement = uOctaves[int(layer * float(OCTAVES) + octave)];
        vec2 use = uLayers[row + OCTAVE_USE].xy;
        vec3 at = position * mix(uFittedStretch, vec3(1.0), upright) * placement.w + placement.xyz;
        mediump float weight = octave <= NEAR ? 1.0 - fades.x : fades.x * (octave == FAR ? fades.y : 1.0 - fades.y);
        weight *= octave == GRAIN ? use.y : 1.0;
#ifdef DETILING
        float detiling = octave == GRAIN ? 0.0 : use.x;
        vec3 shifted = at;
        float bandShare = mix(1.0, detile(shifted, progress > octave, uCutoffs.z), detiling);
        at = detiling > 0.0 ? shifted : at;
        weight *= bandShare;
        progress = bandShare < 1.0 ? progress + 0.5 : octave + 1.0;
#else
        progress += 1.0;
#endif
        float coarsest = fades.x == 0.0 ? NEAR : fades.y == 0.0 ? NORMAL : FAR;
        progress = progress < coarsest + 1.0 ? progress : DONE;
        mediump float octaveLevel = log2(abs(placement.w));
#ifdef SAMPLER_OPTIONS
        vec2 texels = uAlbedoSize * vec2(1.0, uLayers[row + SAMPLING].w);
        octaveLevel += log2(max(texels.x, texels.y) / max(uAlbedoSize.x, uAlbedoSize.y));
#endif
        mediump float list = listPlanes(upright > 0.0 ? planes.sized : planes.fitted);
        do {
            vec3 axis = nextPlane(list);
            mediump vec3 u = planeU(axis, upright);
            mediump vec3 v = planeV(axis, upright);
            vec2 uv = vec2(dot(at, u), dot(at, v));
            float plane = dot(upright > 0.0 ? planes.sized : planes.fitted, axis);
            mediump float share = weight * weightOfPlane(plane);
            mediump float level = levelOfPlane(plane) + octaveLevel;
#ifdef SAMPLER_OPTIONS
            vec4 sampling = uLayers[row + SAMPLING];
            uv.y *= sampling.w;
            color += share * sampleAlbedo(uv, layer, level, sampling);
#else
            color += share * textureLod(uAlbedo, vec3(uv, layer), level);
#endif
#ifdef BUMPS
            tilt += share * tiltFrom(textureLod(uBumps, vec3(uv, layer), level + uBumpLevel).rg, u, v);
#endif
        } while (list > 0.0);
    } while (progress < DONE);
#endif
#ifdef DEBUG_WEIGHTS
    color.rgb = vec3(1.0);
#endif
    vec4 red = uLayers[row + RED];
    vec4 green = uLayers[row + GREEN];
    vec4 blue = uLayers[row + BLUE];
    vec3 albedo = vec3(dot(red.rgb, color.rgb), dot(green.rgb, color.rgb), dot(blue.rgb, color.rgb));
    // At the far scale, stones would stand out as blotches the size of houses.
    fades = scaleFades(range, uDetailRanges[2]);
    float doublings = blue.w * (1.0 - FAR_FLATTENING * fades.x * fades.y);
    return Surface(albedo, tilt * green.w, clamp(color.a - 0.5, -0.5, 0.5) * doublings);
}
