// What one layer of the terrain looks like: the sum of its coats, each projected along the listed planes.

// The rows of a layer in uLayers. src/render/terrain/layer.rs fills them.
const int BAND = 0;  // these two are for layerWeight
const int RULE = 1;
const int RED = 2;   // three rows of a colour matrix. w: 1 where images stand upright
const int GREEN = 3; // w: the strength of the normal map
const int BLUE = 4;  // w: how much the height map counts, in doublings of the weight
const int MEAN = 5;  // the mean colour of the map. w: the strength of the grain
const int MAPS = 6;  // the array layer; the first coat and the one past the last; texels a side
const int SAMPLING = 7; // 1 for: no mipmaps, no filtering, no repeat. w: the repeats along v for each along u
const int ROWS = 8;

// Two rows each: (repeats per unit, which of a detiled pair it is, or -1), (offset, which scale; 3 is the grain).
#ifdef ONE_LAYER
uniform vec4 uLayers[ROWS];
uniform vec4 uCoats[2 * 7];
#else
uniform vec4 uLayers[ROWS * 8];
uniform vec4 uCoats[2 * 7 * 8];
#endif

uniform vec3 uPlanes; // the listed axes: 0 for x, 1 for y, 2 for z
#ifdef ONE_PLANE
const int PLANE_COUNT = 1;
#else
uniform int uPlaneCount;
#define PLANE_COUNT uPlaneCount
#endif

uniform float uLayerBias; // in mipmaps
uniform mediump sampler2DArray uAlbedo; // alpha is the height, around one half
#ifdef BUMPS
uniform mediump sampler2DArray uBumps;
#endif

struct Surface {
    vec3 albedo;
    vec3 tilt;
    float prominence; // how far it stands out of other layers, in doublings of its weight
};

vec3 planeAxis(int plane) {
    float axis = plane == 0 ? uPlanes.x : plane == 1 ? uPlanes.y : uPlanes.z;
    return vec3(equal(vec3(axis), vec3(0.0, 1.0, 2.0)));
}

vec4 fetchAlbedo(vec2 uv, int layer) {
    vec4 maps = uLayers[layer * ROWS + MAPS];
#ifdef SAMPLER_OPTIONS
    vec4 options = uLayers[layer * ROWS + SAMPLING];
    vec2 at = mix(uv, (floor(uv * maps.w) + 0.5) / maps.w, options.y);
    at = mix(at, clamp(at, 0.5 / maps.w, 1.0 - 0.5 / maps.w), options.z);
    float spread = (1.0 - options.x) * exp2(uLayerBias);
    return textureGrad(uAlbedo, vec3(at, maps.x), dFdx(uv) * spread, dFdy(uv) * spread);
#else
    return texture(uAlbedo, vec3(uv, maps.x), uLayerBias);
#endif
}

#ifdef DETILING
#include "detiling.glsl"
#endif

// `planes` are the weights of the three axes, and `scales` those of the near, the normal and the far scale.
Surface layerSurface(int layer, vec3 position, vec3 planes, vec3 scales) {
#ifdef PREVIEW
    vec4 color = vec4(uLayers[layer * ROWS + MEAN].rgb, 0.5);
    vec3 tilt = vec3(0.0);
#else
    vec4 maps = uLayers[layer * ROWS + MAPS];
    float upright = uLayers[layer * ROWS + RED].w;
    float grain = uLayers[layer * ROWS + MEAN].w * scales.x;
    // The grain adds only its departure from the mean.
    vec4 color = -grain * vec4(uLayers[layer * ROWS + MEAN].rgb, 0.5);
    vec3 tilt = vec3(0.0);
    int coat = int(maps.y);
    do {
        vec4 repeats = uCoats[coat * 2];
        vec4 offset = uCoats[coat * 2 + 1];
        vec3 at = position * repeats.xyz + offset.xyz;
        float weight = dot(vec4(scales, grain), vec4(equal(vec4(offset.w), vec4(0.0, 1.0, 2.0, 3.0))));
#ifdef DETILING
        weight *= detile(at, repeats.w);
#endif
        int plane = 0;
        do {
            vec3 axis = planeAxis(plane);
            vec3 u = planeU(axis, upright);
            vec3 v = planeV(axis, upright);
            vec2 uv = vec2(dot(at, u), dot(at, v));
#ifdef SAMPLER_OPTIONS
            uv.y *= uLayers[layer * ROWS + SAMPLING].w;
#endif
            float share = weight * dot(planes, axis);
            color += share * fetchAlbedo(uv, layer);
#ifdef BUMPS
            tilt += share * tiltFrom(texture(uBumps, vec3(uv, maps.x), uLayerBias).rg, u, v);
#endif
        } while (++plane < PLANE_COUNT);
    } while (++coat < int(maps.z));
#endif
#ifdef DEBUG_WEIGHTS
    color.rgb = vec3(1.0);
#endif
    vec4 red = uLayers[layer * ROWS + RED];
    vec4 green = uLayers[layer * ROWS + GREEN];
    vec4 blue = uLayers[layer * ROWS + BLUE];
    vec3 albedo = vec3(dot(red.rgb, color.rgb), dot(green.rgb, color.rgb), dot(blue.rgb, color.rgb));
    // At the far scale, stones would stand out as blotches the size of houses.
    return Surface(albedo, tilt * green.w, clamp(color.a - 0.5, -0.5, 0.5) * blue.w * (1.0 - 0.7 * scales.z));
}
