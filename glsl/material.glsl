// The terrain material: layers, projected along three axes at up to three scales, then lit.
//
// Nothing here branches per pixel. For each patch of ground the CPU lists the planes and the "coats"
// (one layer at one scale) that can show there, and the loops run over those lists alone.
// Neither list is ever empty. The loops test last, since a driver that masks lanes in place of jumping
// would otherwise run each body once more than needed.

#include "layers.glsl"
#include "triplanar.glsl"
#include "light.glsl"

uniform sampler2D uNormals;
uniform vec4 uNormalsFrame; // a position's xz to uNormals: scale, offset
uniform vec4 uUnitFrame;    // a position's xz to the unit square: scale, offset
uniform vec4 uHeightPlane;  // a position to world Y
uniform vec3 uUp;           // these two are in the normals' space
uniform vec3 uSun;

uniform mediump sampler2DArray uAlbedo;
uniform vec4 uLayers[40];   // five each: band, rule, then three colour rows with extras in w
uniform int uCoatCount;
uniform vec4 uCoats[48];    // two each: (repeats per unit, layer), (offset, scale index)
uniform int uPlaneCount;
uniform vec4 uPlanes[15];   // five each: axis, u and v as Horde3D has them, u and v with images upright
uniform vec4 uDetailRanges; // start and 1 / width of the fade from near to normal scale, then to far

#ifdef BUMPS
uniform mediump sampler2DArray uBumps;
#endif
#if defined(BUMPS) || defined(RELIEF)
uniform vec2 uNormalRange;  // start and 1 / width of the fade from the layers' normal maps to the relief
#endif
#ifdef RELIEF
uniform sampler2D uRelief;
uniform vec4 uReliefFrame;  // offset, repeats per unit
uniform float uReliefStrength;
#endif
#ifdef VARIATION
uniform sampler2D uVariation;
uniform vec4 uVariationFrames[2]; // a position's xz to the broad and the fine look-up
uniform vec3 uVariationAmount;    // colour, height, slope
#endif
#ifdef LIGHT_MAP
uniform sampler2D uLightMap; // sun past hills, open sky, sun past trees, tree cover
uniform vec4 uLightFrame;
uniform vec2 uShade;         // strength of shadows, of occlusion
uniform vec3 uCanopyColor;
uniform vec2 uCanopyRange;
#endif
#ifdef SPLAT
uniform sampler2D uSplat0;
uniform sampler2D uSplat1;
uniform vec4 uSplatChannels[2]; // 1 for each channel that paints a layer
#endif
#ifdef COLOR_MAP
uniform sampler2D uColorMap;
uniform float uColorMapStrength;
#endif
#ifdef SAMPLER_OPTIONS
uniform vec4 uLayerSampling[8]; // 1 for: no mipmaps, no filtering, no repeat; texels a side
#endif
#ifdef DEBUG_LOD
uniform vec3 uDebugColor;
#endif

float fadeAt(float range, vec2 fade) {
    return clamp((range - fade.x) * fade.y, 0.0, 1.0);
}

vec3 fetchAlbedo(vec2 uv, int layer) {
#ifdef SAMPLER_OPTIONS
    vec4 options = uLayerSampling[layer];
    vec2 at = mix(uv, (floor(uv * options.w) + 0.5) / options.w, options.y);
    at = mix(at, clamp(at, 0.5 / options.w, 1.0 - 0.5 / options.w), options.z);
    float spread = 1.0 - options.x;
    return textureGrad(uAlbedo, vec3(at, float(layer)), dFdx(uv) * spread, dFdy(uv) * spread).rgb;
#else
    return texture(uAlbedo, vec3(uv, float(layer))).rgb;
#endif
}

// The lit colour of the ground at `position`, as seen from `range` away.
vec3 shadeGround(vec3 position, float range) {
    vec2 unit = position.xz * uUnitFrame.xy + uUnitFrame.zw;
    vec2 mirrored = 1.0 - abs(1.0 - abs(unit));
    vec2 across = texture(uNormals, position.xz * uNormalsFrame.xy + uNormalsFrame.zw).rg * 2.0 - 1.0;
    vec3 normal = vec3(across.x, sqrt(max(1.0 - dot(across, across), 0.0)), across.y);
    vec3 planes = planeWeights(normal);
    float height = dot(uHeightPlane, vec4(position, 1.0));
    float slope = 1.0 - dot(normal, uUp);

    int coat;
    int plane;
    vec3 relief = vec3(0.0);
#ifdef RELIEF
    vec3 reliefAt = position * uReliefFrame.w + uReliefFrame.xyz;
    plane = 0;
    do {
        vec3 u = uPlanes[plane * 5 + 3].xyz;
        vec3 v = uPlanes[plane * 5 + 4].xyz;
        vec2 texel = texture(uRelief, vec2(dot(reliefAt, u), dot(reliefAt, v))).rg;
        relief += dot(planes, uPlanes[plane * 5].xyz) * tiltFrom(texel, u, v);
    } while (++plane < uPlaneCount);
    // Crags belong on steep ground; meadows only ripple.
    relief *= uReliefStrength * min(0.2 + slope * 4.0, 1.0);
#endif

#ifdef VARIATION
    vec3 noise = texture(uVariation, position.xz * uVariationFrames[0].xy + uVariationFrames[0].zw).rgb
               + texture(uVariation, position.xz * uVariationFrames[1].xy + uVariationFrames[1].zw).gbr - 1.0;
    // Ledges of the relief hold what steep faces shed.
    float ledge = clamp(slope - 1.0 + dot(normalize(normal + relief), uUp), -0.25, 0.25) * 4.0;
    height += noise.g * uVariationAmount.y;
    slope = max(slope + (noise.b * min(0.3 + slope * 4.0, 1.0) - ledge) * uVariationAmount.z, 0.0);
#endif

    float nearFade = fadeAt(range, uDetailRanges.xy);
    float farFade = fadeAt(range, uDetailRanges.zw);
    vec3 scales = vec3(1.0 - nearFade, nearFade * (1.0 - farFade), nearFade * farFade);

#ifdef SPLAT
    vec4 painted0 = texture(uSplat0, mirrored) * uSplatChannels[0];
    vec4 painted1 = texture(uSplat1, mirrored) * uSplatChannels[1];
    float claimed = 0.0;
    coat = 0;
    do {
        int at = int(uCoats[coat * 2].w) * 5;
        claimed += layerWeight(height, slope, uLayers[at], uLayers[at + 1]) * scales[int(uCoats[coat * 2 + 1].w)];
    } while (++coat < uCoatCount);
    float unpainted = max(1.0 - dot(painted0 + painted1, vec4(1.0)), 0.0) / max(claimed, 1e-36);
#endif

    vec3 albedo = vec3(0.0);
    vec3 bump = vec3(0.0);
    float total = 0.0;
    coat = 0;
    do {
        vec4 repeats = uCoats[coat * 2];
        vec4 offset = uCoats[coat * 2 + 1];
        int layer = int(repeats.w);
        vec4 red = uLayers[layer * 5 + 2];   // w: where this layer's u and v are in uPlanes
        vec4 green = uLayers[layer * 5 + 3]; // w: the strength of its normal map
        vec4 blue = uLayers[layer * 5 + 4];

        float weight = layerWeight(height, slope, uLayers[layer * 5], uLayers[layer * 5 + 1]);
#ifdef SPLAT
        weight = weight * unpainted + dot(painted0, vec4(equal(ivec4(layer), ivec4(0, 1, 2, 3))))
                                    + dot(painted1, vec4(equal(ivec4(layer), ivec4(4, 5, 6, 7))));
#endif
        weight *= dot(scales, vec3(equal(vec3(offset.w), vec3(0.0, 1.0, 2.0))));

        vec3 at = position * repeats.xyz + offset.xyz;
        vec3 color = vec3(0.0);
        plane = 0;
        do {
            vec3 u = uPlanes[plane * 5 + int(red.w)].xyz;
            vec3 v = uPlanes[plane * 5 + int(red.w) + 1].xyz;
            vec2 uv = vec2(dot(at, u), dot(at, v));
            float share = dot(planes, uPlanes[plane * 5].xyz);
            color += share * fetchAlbedo(uv, layer);
#ifdef BUMPS
            bump += weight * share * green.w * tiltFrom(texture(uBumps, vec3(uv, float(layer))).rg, u, v);
#endif
        } while (++plane < uPlaneCount);
#ifdef DEBUG_WEIGHTS
        color = vec3(1.0);
#endif
        albedo += weight * vec3(dot(red.xyz, color), dot(green.xyz, color), dot(blue.xyz, color));
        total += weight;
    } while (++coat < uCoatCount);
    total = max(total, 1e-36);
    albedo = max(albedo / total, 0.0);

#if defined(BUMPS) || defined(RELIEF)
    normal = normalize(normal + mix(bump / total, relief, fadeAt(range, uNormalRange)));
#endif
#if defined(DEBUG_WEIGHTS)
    return albedo;
#elif defined(DEBUG_NORMALS)
    return normal * 0.5 + 0.5;
#else

#ifdef VARIATION
    // Brighter here and drier there; greys and snow only change in brightness.
    float dryness = noise.b * (albedo.g - albedo.b);
    albedo = albedo * (1.0 + noise.r * uVariationAmount.x) + vec3(1.2, 0.3, 0.0) * dryness * uVariationAmount.x;
#endif
#ifdef COLOR_MAP
    vec4 draped = texture(uColorMap, mirrored);
    albedo = mix(albedo, draped.rgb, draped.a * uColorMapStrength);
#endif
#ifdef DEBUG_LOD
    albedo = uDebugColor;
#endif

    float sun = max(dot(normal, uSun), 0.0);
    float sky = 1.0;
#ifdef LIGHT_MAP
    vec4 shade = texture(uLightMap, unit * uLightFrame.xy + uLightFrame.zw);
    // Far off, where few trees are drawn, the ground stands in for their crowns, which the sun reaches.
    float crowns = shade.a * fadeAt(range, uCanopyRange);
    albedo = mix(albedo, uCanopyColor, crowns);
    sun *= mix(1.0, shade.r * mix(shade.b, 0.75, crowns), uShade.x);
    // A face turned aside sees less of the sky, which keeps bumps visible in shadow.
    sky = mix(1.0, shade.g * (0.7 + 0.3 * dot(normal, uUp)) * (1.0 - 0.3 * (shade.a - crowns)), uShade.y);
#endif
    return softenHighlights(albedo * lightFrom(sun, sky));
#endif
}
