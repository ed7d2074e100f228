// The terrain material: layers, projected along three axes at up to three scales, then lit.
//
// Each pixel loops over just the layers, the "octaves" (a layer's maps at one scale) and the planes that show on it.
// Weak hardware runs both sides of a branch, but it leaves a loop once all pixels of a small block have. No list is
// ever empty, and the loops test last, or such hardware would run each body once more than needed.
// Neighbouring pixels may be at different fetches, so the mipmaps are worked out before the loops.
//
// The innermost loop takes nearly all the registers of a Mali or a Raspberry Pi, so few values may outlive it, and
// what is used on both sides of it is reduced first. .ci/gpus.py finds any that spill.
//
// Fades by distance follow Riemer's XNA series 4 and Rastertek's terrain tutorial 14. Height blending is like
// Mishkinis, "Advanced Terrain Texture Splatting" (2013), but scales the weights.

#include "layers.glsl"
#include "triplanar.glsl"
#include "octaves.glsl"
#include "light.glsl"

uniform sampler2D uNormals;
uniform vec4 uNormalsFrame; // a position's xz to uNormals: scale, offset
uniform vec4 uHeightPlane;  // a position to world Y
uniform vec3 uSlopeUp;      // the same as uUp, which would otherwise be kept through the loops
uniform vec3 uUp;           // these four are in the normals' space
uniform vec3 uSun;
uniform vec3 uSkyGradient;  // what a turn of the normal adds to the sky's light
uniform vec3 uBounce;       // the light on a face that sees only ground
uniform vec4 uBands[12];    // the rows of `Bands` for the first four layers, then for the last four
uniform float uLayerBias;   // in mipmaps

#if defined(BUMPS) || defined(RELIEF)
uniform vec2 uReliefRange;  // start and 1 / width of the fade from the layers' normal maps to the relief
uniform vec2 uBumpRange;    // the same, for after the loops
#endif
#ifdef RELIEF
uniform sampler2D uRelief;
uniform vec4 uReliefFrame;  // offset, repeats per unit
uniform float uReliefStrength;
uniform float uReliefLevel; // its mipmap, less that of `Planes.sized`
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
#endif
#ifdef CANOPY
uniform sampler2D uCrowns;
uniform vec4 uCrownFrame;
uniform vec4 uCanopyColor; // w: the strength of the crowns' grain
uniform vec2 uCanopyRange;
#endif
#ifdef TREE_SHADOWS
uniform sampler2D uTreeShadows; // sun past the near trees
uniform vec4 uTreeShadowFrame;
uniform vec2 uTreeShadowRange;
#endif
#ifdef SPLAT
uniform sampler2D uSplat0;
uniform sampler2D uSplat1;
uniform vec4 uSplatFrame[3];    // for placeOnTile
uniform vec4 uSplatChannels[2]; // 1 for each channel that paints a layer
#endif
#ifdef PAINT
uniform sampler2D uPaint0; // what edits have painted, four layers each
uniform sampler2D uPaint1;
uniform vec4 uPaintFrame;
#endif
#ifdef COLOR_MAP
uniform sampler2D uColorMap;
uniform vec4 uColorMapFrame[3]; // the same as uSplatFrame, for after the loops
uniform float uColorMapStrength;
#endif
#ifdef DEBUG_LOD
uniform vec3 uDebugColor;
#endif

const float WEIGHT_STEPS = 2047.0;          // more leaves fewer bits for the layer that shares the number
const float TONE_STEPS = 1023.0;            // the same for the two parts of the variation
const float STEEPNESS_GAIN = 4.0;           // 1 / the slope over which relief and noise grow to full strength
const float LEVEL_RELIEF = 0.2;             // their shares on level ground
const float LEVEL_NOISE = 0.3;
const float LEDGE_TILT = 0.25;              // the change of slope that makes a full ledge
const vec3 DRY_SHIFT = vec3(1.2, 0.3, 0.0); // from green towards straw
const float CROWN_CONTRAST = 0.7;           // more gives far forest a grain, which shimmers
const float CROWN_LOW_SUN = 0.6;
const float CROWN_SUNLIT = 0.75;            // the share that no other tree shades
const float SKY_ON_WALLS = 0.7;
const float SKY_CONTRAST = 0.3;             // added on level ground
const float SKY_UNDER_TREES = 0.3;          // the share that a closed canopy takes

float fadeAt(float range, vec2 fade) {
    return clamp((range - fade.x) * fade.y, 0.0, 1.0);
}

// `toUnit` takes a position's xz to the unit square, which the surround mirrors. `u` and `v` take that to one tile's.
vec2 placeOnTile(vec3 position, vec4 toUnit, vec4 u, vec4 v) {
    vec2 mirrored = 1.0 - abs(1.0 - abs(position.xz * toUnit.xy + toUnit.zw));
    return vec2(dot(u.xy, mirrored) + u.z, dot(v.xy, mirrored) + v.z);
}

// 0 for a share under `cutoff`, and the share itself from twice that.
vec4 cutOff(vec4 shares, float cutoff) {
    return clamp(2.0 * (shares - cutoff), vec4(0.0), shares);
}

// For each plane, the mipmap that suits a pixel whose sides are these vectors. `size` is the map's, in texels.
vec3 mipmapLevels(vec3 across, vec3 up, vec2 size) {
    vec2 squares = size * size;
    across *= across;
    up *= up;
    vec3 longer = max(across.yxx * squares.x + across.zzy * squares.y, up.yxx * squares.x + up.zzy * squares.y);
    return 0.5 * log2(max(longer, 1e-20)) + uLayerBias;
}

Planes planesAt(vec3 position, vec3 normal) {
    vec3 weights = cutOff(vec4(planeWeights(normal), 0.0), uCutoffs.y).xyz;
    weights /= dot(weights, vec3(1.0));
    vec3 across = dFdx(position);
    vec3 up = dFdy(position);
    return Planes(packPlanes(weights, mipmapLevels(across, up, vec2(max(uAlbedoSize.x, uAlbedoSize.y)))),
                  packPlanes(weights, mipmapLevels(across * uFittedStretch, up * uFittedStretch, uAlbedoSize)));
}

#ifdef RELIEF
vec3 reliefAt(vec3 position, Planes planes) {
    vec3 at = position * uReliefFrame.w + uReliefFrame.xyz;
    vec3 tilt = vec3(0.0);
    mediump float list = listPlanes(planes.sized);
    do {
        vec3 axis = nextPlane(list);
        vec3 u = planeU(axis, 1.0);
        vec3 v = planeV(axis, 1.0);
        float plane = dot(planes.sized, axis);
        vec2 texel = textureLod(uRelief, vec2(dot(at, u), dot(at, v)), levelOfPlane(plane) + uReliefLevel).rg;
        tilt += weightOfPlane(plane) * tiltFrom(texel, u, v);
    } while (list > 0.0);
    return tilt;
}
#endif

// Each layer's paint, and its share of what is not painted. Each component holds two weights: that of one of the
// first four layers in its whole part, and half that of one of the last four in its fraction.
vec4 packedWeights(vec3 position, float height, float slope) {
    vec4 claims0 = layerClaims(height, slope, Bands(uBands[0], uBands[1], uBands[2], uBands[3], uBands[4], uBands[5]));
#ifdef OVER_FOUR_LAYERS
    vec4 claims1 = layerClaims(height, slope, Bands(uBands[6], uBands[7], uBands[8], uBands[9], uBands[10], uBands[11]));
#else
    vec4 claims1 = vec4(0.0);
#endif
    mediump vec4 painted0 = vec4(0.0);
    mediump vec4 painted1 = vec4(0.0);
#ifdef SPLAT
    vec2 onMaps = placeOnTile(position, uSplatFrame[0], uSplatFrame[1], uSplatFrame[2]);
    painted0 = texture(uSplat0, onMaps) * uSplatChannels[0];
    painted1 = texture(uSplat1, onMaps) * uSplatChannels[1];
#endif
#ifdef PAINT
    vec2 onPaint = position.xz * uPaintFrame.xy + uPaintFrame.zw;
    vec4 over0 = texture(uPaint0, onPaint);
    vec4 over1 = texture(uPaint1, onPaint);
    float showing = max(1.0 - dot(over0 + over1, vec4(1.0)), 0.0) / max(dot(painted0 + painted1, vec4(1.0)), 1.0);
    painted0 = painted0 * showing + over0;
    painted1 = painted1 * showing + over1;
#endif
    float unpainted = max(1.0 - dot(painted0 + painted1, vec4(1.0)), 0.0)
                    / max(dot(claims0 + claims1, vec4(1.0)), 1e-36);
    vec4 first = cutOff(painted0 + claims0 * unpainted, uCutoffs.x);
    vec4 last = cutOff(painted1 + claims1 * unpainted, uCutoffs.x);
    return floor(first * WEIGHT_STEPS + 0.5) + last * 0.5;
}

// The layers that have any weight. Each is taken out of the packed `weights` in its turn.
Surface blendLayers(vec3 position, Planes planes, float range, vec4 weights) {
    const vec4 COMPONENTS = vec4(0.0, 1.0, 2.0, 3.0);
    vec4 albedo = vec4(0.0); // w: the sum of the weights
    mediump vec3 tilt = vec3(0.0);
    do {
        float component = weights.x > 0.0 ? 0.0 : weights.y > 0.0 ? 1.0 : weights.z > 0.0 ? 2.0 : 3.0;
        vec4 isTaken = vec4(equal(COMPONENTS, vec4(component)));
        float pair = dot(weights, isTaken);
        bool isOfFirstFour = pair >= 1.0;
        float taken = isOfFirstFour ? floor(pair) : pair;
        weights -= taken * isTaken;
        mediump float weight = taken * (isOfFirstFour ? 1.0 / WEIGHT_STEPS : 2.0);
        Surface surface = layerSurface(isOfFirstFour ? component : component + 4.0, position, planes, range);
#ifdef HEIGHT_BLEND
        // A factor, so that a layer stays out of ground that it does not claim.
        weight *= exp2(surface.prominence);
#endif
        albedo += weight * vec4(surface.albedo, 1.0);
        tilt += weight * surface.tilt;
    } while (dot(weights, vec4(1.0)) > 0.0);
    float total = max(albedo.w, 1e-36);
    return Surface(albedo.rgb / total, tilt / total, 0.0);
}

// The lit colour of the ground at `position`, as seen from `range` away. `packedNormal` is its x and z, from 0 to 1.
vec3 shadeGround(vec3 position, vec2 packedNormal, float range) {
    vec2 across = packedNormal * 2.0 - 1.0;
    vec3 normal = vec3(across.x, sqrt(max(1.0 - dot(across, across), 0.0)), across.y);
    Planes planes = planesAt(position, normal);
    float height = dot(uHeightPlane.xyz, position) + uHeightPlane.w;
    float slope = 1.0 - dot(normal, uSlopeUp);

    vec3 relief = vec3(0.0);
#ifdef RELIEF
    // Crags belong on steep ground; meadows only ripple.
    relief = reliefAt(position, planes) * (uReliefStrength * min(LEVEL_RELIEF + slope * STEEPNESS_GAIN, 1.0));
#endif

#ifdef VARIATION
    vec3 noise = texture(uVariation, position.xz * uVariationFrames[0].xy + uVariationFrames[0].zw).rgb
               + texture(uVariation, position.xz * uVariationFrames[1].xy + uVariationFrames[1].zw).gbr - 1.0;
    // Ledges of the relief hold what steep faces shed.
    float ledge = clamp(slope - 1.0 + dot(normalize(normal + relief), uSlopeUp), -LEDGE_TILT, LEDGE_TILT) / LEDGE_TILT;
    height += noise.g * uVariationAmount.y;
    slope = max(slope + (noise.b * min(LEVEL_NOISE + slope * STEEPNESS_GAIN, 1.0) - ledge) * uVariationAmount.z, 0.0);
    // The two share a register while the layers are fetched.
    float packedTone = floor(noise.r * TONE_STEPS + 0.5) + noise.b * 0.25 + 0.5;
#endif
#ifdef RELIEF
    normal += relief * fadeAt(range, uReliefRange);
#endif

    Surface surface = blendLayers(position, planes, range, packedWeights(position, height, slope));
    vec3 albedo = max(surface.albedo, 0.0);

#if defined(BUMPS) || defined(RELIEF)
    normal = normalize(normal + surface.tilt * (1.0 - fadeAt(range, uBumpRange)));
#endif
#if defined(DEBUG_WEIGHTS)
    return albedo;
#elif defined(DEBUG_NORMALS)
    return normal * 0.5 + 0.5;
#else

#ifdef VARIATION
    // Brighter here and drier there; greys and snow only change in brightness.
    vec2 tone = vec2(floor(packedTone) / TONE_STEPS, fract(packedTone) * 4.0 - 2.0) * uVariationAmount.x;
    float dryness = tone.y * (albedo.g - albedo.b);
    albedo = albedo * (1.0 + tone.x) + DRY_SHIFT * dryness;
#endif
#ifdef COLOR_MAP
    vec2 onMap = placeOnTile(position, uColorMapFrame[0], uColorMapFrame[1], uColorMapFrame[2]);
    vec4 draped = texture(uColorMap, onMap);
    albedo = mix(albedo, draped.rgb, draped.a * uColorMapStrength);
#endif
#ifdef DEBUG_LOD
    albedo = uDebugColor;
#endif

    float sun = max(dot(normal, uSun), 0.0);
    vec3 ambient = skyLightOn(normal, uUp, uSkyGradient);
#ifdef LIGHT_MAP
    vec4 shade = texture(uLightMap, position.xz * uLightFrame.xy + uLightFrame.zw);
#ifdef TREE_SHADOWS
    float pastNearTrees = texture(uTreeShadows, position.xz * uTreeShadowFrame.xy + uTreeShadowFrame.zw).r;
    shade.b = mix(pastNearTrees, shade.b, fadeAt(range, uTreeShadowRange));
#endif
#ifdef CANOPY
    // Far off, where few trees are drawn, the ground stands in for their crowns. Those catch a low sun too.
    float crowns = shade.a * fadeAt(range, uCanopyRange);
    float top = texture(uCrowns, position.xz * uCrownFrame.xy + uCrownFrame.zw).r;
    albedo = mix(albedo, uCanopyColor.rgb * (1.0 + (top - 0.5) * CROWN_CONTRAST * uCanopyColor.w), crowns);
    sun = mix(sun, (sun + CROWN_LOW_SUN) * top, crowns * uCanopyColor.w);
    shade.ba = vec2(mix(shade.b, CROWN_SUNLIT, crowns), shade.a - crowns);
#endif
    sun *= mix(1.0, shade.r * shade.b, uShade.x);
    // A face turned aside sees less of the sky.
    float sky = shade.g * (SKY_ON_WALLS + SKY_CONTRAST * dot(normal, uUp)) * (1.0 - SKY_UNDER_TREES * shade.a);
    ambient *= mix(1.0, sky, uShade.y);
#endif
    // Not occluded: whatever hides the sky is more ground.
    ambient += uBounce * (0.5 - 0.5 * dot(normal, uUp));
    return softenHighlights(albedo * lightFrom(sun, ambient));
#endif
}

vec3 shadeGround(vec3 position, float range) {
    return shadeGround(position, texture(uNormals, position.xz * uNormalsFrame.xy + uNormalsFrame.zw).rg, range);
}
