// What one layer of the terrain looks like: the sum of its octaves, each projected along the planes that show.

// The rows of a layer in uLayers. src/render/terrain/layer.rs fills them.
const int RED = 0;   // three rows of a colour matrix. w: 1 where images stand upright on walls
const int GREEN = 1; // w: the strength of the normal map
const int BLUE = 2;  // w: how much the height map counts, in doublings of the weight
const int MEAN = 3;  // the mean colour of the map. w: the strength of the grain
// 1 for mipmaps; texels a side, or 0 to filter them; the least u and v; the repeats along v for each along u.
const int SAMPLING = 4;
const int DETILED = 5; // x: 1 where its repeats are hidden
const int ROWS = 6;

// The octaves of a layer, from fine to coarse.
const float GRAIN = 0.0;
const float NEAR = 1.0;
const float NORMAL = 2.0;
const float FAR = 3.0;
const int OCTAVES = 4;

const float FAR_FLATTENING = 0.7; // the share of height blending that the far scale loses

uniform vec4 uLayers[ROWS * 8];
uniform vec4 uOctaves[OCTAVES * 8]; // the offset, then the repeats in a unit of x
uniform vec3 uFittedStretch; // how often a map that is stretched with the terrain repeats, against along x
uniform vec3 uCutoffs;       // a layer, a plane or a detiling band with less than this share of a pixel is not fetched

uniform vec2 uAlbedoSize;
uniform mediump sampler2DArray uAlbedo; // alpha is the height, around one half
#ifdef BUMPS
uniform mediump sampler2DArray uBumps;
uniform float uBumpLevel; // how many more mipmaps it has than uAlbedo
#endif

// How the planes of triplanar.glsl meet a pixel. Each component is one axis's.
struct Planes {
    mediump vec3 weights;
    mediump float list;        // the axes that have any weight, as digits in base 4: 1 for x, 2 for y, 3 for z
    mediump vec3 levels;       // the mipmap of uAlbedo, for a map that repeats once in a unit
    mediump vec3 fittedLevels; // the same for a map that is stretched with the terrain, and repeats so along x
};

struct Surface {
    vec3 albedo;
    vec3 tilt;
    float prominence; // how far it stands out of other layers, in doublings of its weight
};

// Takes an axis off `Planes.list`.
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

// `layer` is its number. `fades` go from the near scale to the normal one, and on to the far one.
Surface layerSurface(mediump float layer, vec3 position, Planes planes, mediump vec2 fades) {
    int row = int(layer) * ROWS;
    // On a Mali, half precision here and below spares registers.
    mediump vec3 tilt = vec3(0.0);
#ifdef PREVIEW
    vec4 color = vec4(uLayers[row + MEAN].rgb, 0.5);
#else
    mediump float upright = uLayers[row + RED].w;
    mediump vec4 color = vec4(0.0);
    mediump float grain = uLayers[row + MEAN].w;
    mediump float finest = grain > 0.0 ? GRAIN : NEAR;
    mediump float octave = fades.x < 1.0 ? finest : fades.y < 1.0 ? NORMAL : FAR;
    mediump float coarsest = fades.x == 0.0 ? NEAR : fades.y == 0.0 ? NORMAL : FAR;
    bool isSecondBand = false;
    do {
        vec4 placement = uOctaves[int(layer) * OCTAVES + int(octave)];
        vec3 at = position * mix(uFittedStretch, vec3(1.0), upright) * placement.w + placement.xyz;
        mediump float weight = octave <= NEAR ? 1.0 - fades.x : fades.x * (octave == FAR ? fades.y : 1.0 - fades.y);
        weight *= octave == GRAIN ? grain : 1.0;
#ifdef DETILING
        bool isDetiled = uLayers[row + DETILED].x > 0.0 && octave != GRAIN;
        vec3 shifted = at;
        float bandShare = detile(shifted, isSecondBand, uCutoffs.z);
        bandShare = isDetiled ? bandShare : 1.0;
        at = isDetiled ? shifted : at;
        weight *= bandShare;
        isSecondBand = !isSecondBand && bandShare < 1.0;
#endif
        octave += isSecondBand ? 0.0 : 1.0;
        mediump vec3 levels = mix(planes.fittedLevels, planes.levels, upright) + log2(abs(placement.w));
        mediump float list = planes.list;
        do {
            vec3 axis = nextPlane(list);
            mediump vec3 u = planeU(axis, upright);
            mediump vec3 v = planeV(axis, upright);
            vec2 uv = vec2(dot(at, u), dot(at, v));
            mediump float share = weight * dot(planes.weights, axis);
            mediump float level = dot(levels, axis);
#ifdef SAMPLER_OPTIONS
            vec4 sampling = uLayers[row + SAMPLING];
            uv.y *= sampling.w;
            level += log2(max(uAlbedoSize.x, uAlbedoSize.y * sampling.w) / max(uAlbedoSize.x, uAlbedoSize.y));
            color += share * sampleAlbedo(uv, layer, level, sampling);
#else
            color += share * textureLod(uAlbedo, vec3(uv, layer), level);
#endif
#ifdef BUMPS
            tilt += share * tiltFrom(textureLod(uBumps, vec3(uv, layer), level + uBumpLevel).rg, u, v);
#endif
        } while (list > 0.0);
    } while (octave <= coarsest);
    // The grain adds only its departure from the mean.
    color -= grain * (1.0 - fades.x) * vec4(uLayers[row + MEAN].rgb, 0.5);
#endif
#ifdef DEBUG_WEIGHTS
    color.rgb = vec3(1.0);
#endif
    vec4 red = uLayers[row + RED];
    vec4 green = uLayers[row + GREEN];
    vec4 blue = uLayers[row + BLUE];
    vec3 albedo = vec3(dot(red.rgb, color.rgb), dot(green.rgb, color.rgb), dot(blue.rgb, color.rgb));
    // At the far scale, stones would stand out as blotches the size of houses.
    float doublings = blue.w * (1.0 - FAR_FLATTENING * fades.x * fades.y);
    return Surface(albedo, tilt * green.w, clamp(color.a - 0.5, -0.5, 0.5) * doublings);
}
