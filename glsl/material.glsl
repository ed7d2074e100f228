// The terrain's material: layers, projected along three axes at up to three scales, blended, and then lit.
// Start at shadeGround. src/world/layer_sampler.rs holds the same formulas for the layers' weights on the CPU.
//
// Each pixel loops over just the layers, the octaves (a layer's maps at one scale) and the planes that show on it.
// Weak hardware runs both sides of a branch, but it does leave a loop once all pixels of a small block have left.
// No list is ever empty, and the loops test last, or such hardware would run each body once more than needed.
// Neighbouring pixels may be at different fetches, so the mipmap levels are worked out before the loops.
//
// The innermost loop takes nearly all the registers of a Mali or a Raspberry Pi. So few values may outlive that loop,
// and values that are needed both before and after it are packed first. Some uniforms exist twice, once for each side
// of the loops, so that the compiler keeps nothing that it has derived from them. .ci/gpus.py finds values that spill.
// On OpenGL ES, a mediump value is exact to 1 part in 1,024, and only from 2^-14 to 2^14. So only colours, tilts,
// shares, mipmap levels and small counts are mediump: never a position, a distance, or a weight that is not a share.
//
// Positions are along the terrain's own axes, from an origin nearby. A uniform whose name ends in "Frame" takes a
// position's xz to a texture's coordinates, unless its comment says otherwise: xy is the scale, and zw the offset.
// A uniform whose name ends in "Range" is a fade by distance: x is where the fade starts, and y is 1 / its width.
//
// The options, beside those of layers.glsl and affinity.glsl:
//   OVER_FOUR_LAYERS             there are five to eight layers
//   SIZED_LAYERS, FITTED_LAYERS  which kinds of layer there are; see octaves.glsl
//   SAMPLER_OPTIONS              some layer is oblong, or does without mipmaps, filtering or repeats
//   SHARP_PLANES                 most slopes get one projection of the layers, and not a blend of two or three
//   HEIGHT_BLEND                 where layers meet, the higher texel wins
//   DETILING                     some layer hides its repeats; see detiling.glsl
//   BUMPS                        the layers have normal maps, which show nearby
//   RELIEF                       one coarse normal map shows in the distance
//   VARIATION                    noise varies the colour, and frays the layers' borders
//   SPLAT, PAINT                 the material's splat maps, or edits, paint layers over the rules
//   COLOR_MAP                    a picture is draped over the terrain
//   LIGHT_MAP                    hills and trees cast shadows, and hide the sky
//   TREE_SHADOWS                 near trees cast shadows of their own shape
//   PATCH_SHADE                  models and rocks cast shadows, and they and trunks darken the ground at their feet
//   CANOPY                       distant ground takes the colour of its forest
//   SHADE_RELIEF                 bumps and relief show more strongly in the sky's light
//   WET_SHORE                    the ground is wet along the water; see wet_shore.glsl
//   SHADE_RATIO                  the colour's alpha says how much of it is sunlight; see relight.glsl
//   GLOSS, ROUGHNESS             the ground has a gloss, and some layer has a roughness map that varies it
//   DEBUG_WEIGHTS, DEBUG_NORMALS, DEBUG_GLOSS, DEBUG_LOD  the debug views
//
// Fades by distance follow Riemer's XNA series 4 and Rastertek's terrain tutorial 14. Height blending is like
// Mishkinis, "Advanced Terrain Texture Splatting" (2013), but scales the weights.

#if defined(VARIATION) || defined(CANOPY_LAYERS) || defined(WET_SHORE)
uniform sampler2D uVariation; // three channels of tiling noise around one half
#endif

#include "layers.glsl"
#include "affinity.glsl"
#include "triplanar.glsl"
#include "octaves.glsl"
#include "light.glsl"
#ifdef WET_SHORE
#include "wet_shore.glsl"
#endif

const int BAND_ROWS = 6; // the fields of Bands

uniform sampler2D uNormals; // rg: the x and z of the ground's normal, with -1 stored as 0
uniform vec4 uNormalsFrame; // to uNormals
uniform vec4 uHeightPlane;  // the row of a matrix that takes a position to its world height
// The next four are in the space of the normals.
uniform vec3 uSlopeUp;      // a copy of uUp, for before the loops
uniform vec3 uUp;           // the world's up
uniform vec3 uSun;          // the direction to the sun
uniform vec3 uSkyGradient;  // how the sky's light changes as a face tilts; see skyLightOn
uniform vec3 uBounce;       // the light on a face that sees only ground
uniform vec4 uBands[2 * BAND_ROWS]; // the fields of Bands for the first four layers, then for the last four
uniform float uLayerCutoff; // a layer that has less than this share of a pixel is not fetched
uniform float uPlaneCutoff; // a plane that has less than this share of a pixel is not fetched
uniform float uLayerBias;   // added to the mipmap levels of the layers and the relief

#ifdef SHARP_PLANES
uniform float projectionSharpness; // from 0 to 1; see sharpCutoff
#endif
#if defined(BUMPS) || defined(RELIEF)
uniform vec2 uReliefRange; // from the layers' normal maps to the relief
uniform vec2 uBumpRange;   // a copy of uReliefRange, for after the loops
#endif
#ifdef RELIEF
uniform sampler2D uRelief;     // a normal map; only red and green are read
uniform vec4 uReliefFrame;     // takes a whole position to repeats of uRelief. xyz: the offset. w: the scale.
uniform float reliefStrength; // a factor on the tilts of uRelief
uniform float uReliefLevel;    // what is added to a mipmap level of Planes.sized to give the level of uRelief
#endif
#ifdef VARIATION
uniform vec4 uVariationFrames[2]; // to the broad and to the fine look-up in uVariation
uniform float variation;          // how much the noise changes brightness and dryness
uniform vec2 edgeNoise;           // how much the noise changes the height, and the slope, that layers see
#endif
#ifdef LIGHT_MAP
// r: the share of the sun that passes the hills. g: the share of the sky that is open.
// b: the share of the sun that passes the trees. a: the share of the ground that trees cover.
uniform sampler2D uLightMap;
uniform vec4 uLightFrame; // to uLightMap
uniform vec2 uShade;      // x: the strength of shadows. y: the strength of occlusion.
#endif
#ifdef CANOPY
uniform sampler2D uCrowns; // r: tiling noise of sunlit tops and dark gaps, around one half
uniform vec4 uCrownFrame;  // to uCrowns
uniform vec4 uCanopyColor; // rgb: the mean colour of the crowns. w: the strength of their grain.
uniform vec2 uCanopyRange; // from the ground's own colour to that of the crowns
#endif
#ifdef TREE_SHADOWS
uniform sampler2D uTreeShadows; // r: the share of the sun that passes the near trees
uniform vec4 uTreeShadowFrame;  // to uTreeShadows
uniform vec2 uTreeShadowRange;  // from uTreeShadows to the blurred shadows of uLightMap
#endif
#ifdef PATCH_SHADE
// r: the share of the sun that passes models and rocks. g: the share of the sky that shows past them and past trunks.
uniform sampler2D uPatchShade;
uniform vec4 uPatchShadeFrame; // to uPatchShade
uniform float uIsShaded;       // 0 where nothing shades the patch, and uPatchShade holds nothing
#endif
#ifdef SPLAT
uniform sampler2D uSplat0;      // each channel paints one of the first four layers
uniform sampler2D uSplat1;      // each channel paints one of the last four layers
uniform vec4 uSplatFrame[3];    // to both splat maps, as the last three arguments of placeOnTile
uniform vec4 uSplatChannels[2]; // for each splat map, 1 in each channel that paints a layer, and 0 in the others
uniform float uLastGroup;       // 1 with over four layers, or else 0
#endif
#ifdef PAINT
// In each channel, what edits have painted of one layer. The array's first layer holds the first four.
uniform mediump sampler2DArray uPaint;
uniform vec4 uPaintFrame; // to uPaint
#endif
#ifdef COLOR_MAP
uniform sampler2D uColorMap;     // the draped picture; its alpha says how far it covers the layers
uniform vec4 uColorMapFrame[3];  // a copy of uSplatFrame, for after the loops
uniform float colorMapStrength; // a factor on that alpha
#endif
#ifdef SHADE_RELIEF
uniform vec4 uSmoothNormalsFrame; // a copy of uNormalsFrame, for after the loops
uniform vec3 uReliefGradient;     // like uSkyGradient, for what bumps and relief add to the ground's normal
#endif
#ifdef SHADE_RATIO
uniform vec3 uRatioChannel; // 1 in the channel that the shade ratio is taken from, and 0 in the others
#endif
#ifdef GLOSS
uniform mat3 uNormalToWorld; // turns the space of the normals into the world's
#endif
#ifdef DEBUG_LOD
uniform vec3 uDebugColor; // the colour of the tile's level of detail
#endif

// What the material makes of a point of the ground.
struct LitGround {
    vec4 color;   // rgb: the lit colour, without haze. a: its shade ratio, or 1 without the option SHADE_RATIO.
    vec4 surface; // with the option GLOSS, xyz: the normal in the world. w: the gloss.
};

// A weight in the whole part of a packed float has this many steps. More leaves fewer bits for the fraction.
const float WEIGHT_STEPS = 2047.0;
// A colour, or the variation of brightness, is packed in the same way, with this many steps for each unit.
const float TONE_STEPS = 1023.0;
const float TILT_SPAN = 16.0; // the range of the tilts that fit in the fraction of a packed float

const float LEVEL_RELIEF = 0.2;   // the share of the relief that level ground gets
const float LEVEL_NOISE = 0.3;    // the share of the noise on slopes that level ground gets; more puts rock on meadows
const float STEEPNESS_GAIN = 4.0; // how fast both shares grow, for each unit of slope
const float LEDGE_TILT = 0.25;    // where the relief lowers the slope by this much, it makes a full ledge

// What dry ground gains in each channel, for each unit by which it is greener than blue. It turns green to straw.
const vec3 DRY_SHIFT = vec3(1.2, 0.3, 0.0);

const float CROWN_CONTRAST = 0.7;  // between tops and gaps; more gives far forest a grain, which shimmers
const float CROWN_LOW_SUN = 0.6;   // the sunlight that crowns catch however the ground under them is turned
const float CROWN_SUNLIT = 0.75;   // the share of the crowns that no other tree shades
const float SKY_ON_WALLS = 0.7;    // the share of the open sky's light that a wall gets
const float SKY_CONTRAST = 0.3;    // what level ground gets on top of that share
const float SKY_UNDER_TREES = 0.3; // the share of the sky's light that a closed canopy keeps from the ground
const float DARKEST_RELIEF = 0.35; // the least share of the sky's light that SHADE_RELIEF leaves the side of a bump

// How far a fade has got at the distance `range`, from 0 to 1.
float fadeAt(float range, vec2 fade) {
    return clamp((range - fade.x) * fade.y, 0.0, 1.0);
}

// The coordinates of a position in a map that covers one of the terrain's tiles once.
// `toUnit` takes the position's xz to the unit square of the whole terrain, which the surround mirrors.
// The xyz of `u` and `v` are the rows of a matrix that takes such a place, and 1, to the tile's own unit square.
vec2 placeOnTile(vec3 position, vec4 toUnit, vec4 u, vec4 v) {
    vec2 mirrored = 1.0 - abs(1.0 - abs(position.xz * toUnit.xy + toUnit.zw));
    return vec2(dot(u.xy, mirrored) + u.z, dot(v.xy, mirrored) + v.z);
}

// Drops small shares without a jump: gives 0 for a share under `cutoff`, and the share itself from twice `cutoff`.
vec4 cutOff(vec4 shares, float cutoff) {
    return clamp(2.0 * (shares - cutoff), vec4(0.0), shares);
}

// For each plane, the mipmap level that suits a pixel whose sides on the ground are `across` and `up`.
// The map repeats once in a unit, and has `size` texels.
vec3 mipmapLevels(vec3 across, vec3 up, vec2 size) {
    vec2 squares = size * size;
    across *= across;
    up *= up;
    vec3 longer = max(across.yxx * squares.x + across.zzy * squares.y, up.yxx * squares.x + up.zzy * squares.y);
    return 0.5 * log2(max(longer, 1e-20)) + uLayerBias;
}

// The weights of the three planes, without those that hardly show. The arguments are those of planeWeights.
vec3 shownPlanes(vec3 normal, float cutoff) {
    vec3 weights = cutOff(vec4(planeWeights(normal, cutoff), 0.0), uPlaneCutoff).xyz;
    return weights / dot(weights, vec3(1.0));
}

// The weights and the mipmap levels of the three planes at this pixel.
Planes planesAt(vec3 position, vec3 normal) {
    vec3 weights = shownPlanes(normal, PLANE_CUTOFF);
    vec3 across = dFdx(position);
    vec3 up = dFdy(position);
    vec3 sized = mipmapLevels(across, up, vec2(max(uAlbedoSize.x, uAlbedoSize.y)));
    vec3 fitted = mipmapLevels(across * uFittedStretch, up * uFittedStretch, uAlbedoSize);
    return Planes(packPlanes(weights, sized), packPlanes(weights, fitted), packGains(fitted - sized));
}

#ifdef RELIEF
// What uRelief adds to the normal at full strength, blended over the planes that show.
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

// The claims of four layers. `group` is 0 for the first four layers, and 1 for the last four.
vec4 claimsOf(int group, float height, float slope, Surroundings around) {
    int at = group * BAND_ROWS;
    Bands bands = Bands(uBands[at], uBands[at + 1], uBands[at + 2], uBands[at + 3], uBands[at + 4], uBands[at + 5]);
    at = group * AFFINITY_ROWS;
    Affinities affinities = Affinities(uAffinities[at], uAffinities[at + 1], uAffinities[at + 2]);
    return layerClaims(height, slope, bands, suitability(around, affinities));
}

// The weights of all layers. A layer's weight is its paint, plus its share of the ground that is not painted.
//
// Each component holds two weights. Its whole part is the weight of one of the first four layers, times WEIGHT_STEPS.
// Its fraction is half the weight of one of the last four layers.
vec4 packedWeights(vec3 position, float height, float slope) {
    // A shore is level, so it goes by the true height, which no noise has shifted.
    Surroundings around = surroundingsAt(position, dot(uHeightPlane.xyz, position) + uHeightPlane.w);
    vec4 claims0 = vec4(0.0);
    vec4 claims1 = vec4(0.0);
#if defined(SPLAT) && (defined(CANOPY_LAYERS) || defined(SHORE_LAYERS))
    // Without a loop, a Raspberry Pi works on all claims while it waits for the splat maps, and spills.
    for (int group = int(uLastGroup); group >= 0; group--) {
        claims1 = claims0;
        claims0 = claimsOf(group, height, slope, around);
    }
#else
    claims0 = claimsOf(0, height, slope, around);
#ifdef OVER_FOUR_LAYERS
    claims1 = claimsOf(1, height, slope, around);
#endif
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
    vec4 over0 = texture(uPaint, vec3(onPaint, 0.0));
    vec4 over1 = texture(uPaint, vec3(onPaint, 1.0));
    // Edits paint over the splat maps, which show only as far as the edits leave room.
    float showing = max(1.0 - dot(over0 + over1, vec4(1.0)), 0.0) / max(dot(painted0 + painted1, vec4(1.0)), 1.0);
    painted0 = painted0 * showing + over0;
    painted1 = painted1 * showing + over1;
#endif
    // This factor scales the claims so that they fill what is not painted.
    float unpainted = max(1.0 - dot(painted0 + painted1, vec4(1.0)), 0.0)
                    / max(dot(claims0 + claims1, vec4(1.0)), 1e-36);
    vec4 first = cutOff(painted0 + claims0 * unpainted, uLayerCutoff);
    vec4 last = cutOff(painted1 + claims1 * unpainted, uLayerCutoff);
    return floor(first * WEIGHT_STEPS + 0.5) + last * 0.5;
}

#ifdef MIXED_LAYERS
// Holds a colour in the whole parts of three floats, and a tilt in their fractions.
vec3 packSurface(vec3 albedo, vec3 tilt) {
    return floor(albedo * TONE_STEPS + 0.5) + clamp(tilt / TILT_SPAN + 0.5, 0.0, 0.99);
}

// The inverse of packSurface.
Surface unpackSurface(vec3 both) {
    return Surface(floor(both) / TONE_STEPS, (fract(both) - 0.5) * TILT_SPAN, 0.0, 0.0);
}
#endif

// Blends the layers that have any weight. Each turn of the loop takes one layer out of the packed `weights`.
Surface blendLayers(vec3 position, Planes planes, float range, vec4 weights) {
    const vec4 COMPONENTS = vec4(0.0, 1.0, 2.0, 3.0);
    // Height blending scales a weight by up to 2^24 either way, which only highp holds. So the colour and the tilt are
    // the weighted means of the layers so far, and not their sums.
    float total = 0.0;
    mediump vec3 albedo = vec3(0.0);
    mediump vec3 tilt = vec3(0.0);
    mediump float gloss = 0.0;
#ifdef MIXED_LAYERS
    vec3 packedMeans = packSurface(albedo, tilt);
#endif
    do {
        float component = weights.x > 0.0 ? 0.0 : weights.y > 0.0 ? 1.0 : weights.z > 0.0 ? 2.0 : 3.0;
        vec4 isTaken = vec4(equal(COMPONENTS, vec4(component)));
        float pair = dot(weights, isTaken);
        bool isOfFirstFour = pair >= 1.0;
        float taken = isOfFirstFour ? floor(pair) : pair;
        weights -= taken * isTaken;
        mediump float claimed = taken * (isOfFirstFour ? 1.0 / WEIGHT_STEPS : 2.0);
        Surface surface = layerSurface(isOfFirstFour ? component : component + 4.0, position, planes, range);
        float weight = claimed;
#ifdef HEIGHT_BLEND
        // The height is a factor on the weight, so that a layer stays out of ground that it does not claim.
        weight *= exp2(surface.prominence);
#endif
        total += weight;
        float share = weight / max(total, 1e-36);
#ifdef GLOSS
        gloss = mix(gloss, surface.gloss, share);
#endif
#ifdef MIXED_LAYERS
        Surface means = unpackSurface(packedMeans);
        albedo = mix(means.albedo, surface.albedo, share);
        tilt = mix(means.tilt, surface.tilt, share);
        packedMeans = packSurface(albedo, tilt);
#else
        albedo = mix(albedo, surface.albedo, share);
        tilt = mix(tilt, surface.tilt, share);
#endif
    } while (dot(weights, vec4(1.0)) > 0.0);
    return Surface(albedo, tilt, 0.0, gloss);
}

// The unit normal whose x and z are `packedNormal`, with -1 stored as 0.
vec3 unpackNormal(vec2 packedNormal) {
    vec2 across = packedNormal * 2.0 - 1.0;
    return vec3(across.x, sqrt(max(1.0 - dot(across, across), 0.0)), across.y);
}

// The colour of lit ground, and its shade ratio. `sun` and `ambient` are as for lightFrom.
vec4 litColor(vec3 albedo, float sun, vec3 ambient) {
    vec3 light = lightFrom(sun, ambient);
    float ratio = 1.0;
#ifdef SHADE_RATIO
    // The ratio is that of a grey as bright as the ground, which may itself be black in the ratio's channel.
    const float ONE_LEVEL = 0.004; // about 1 / 255
    float grey = max(max(albedo.r, albedo.g), max(albedo.b, ONE_LEVEL));
    vec2 lights = vec2(dot(lightFrom(0.0, ambient), uRatioChannel), dot(light, uRatioChannel));
    vec3 greys = softenHighlights(vec3(grey * lights, 0.0));
    ratio = greys.y > 0.0 ? min(greys.x, 1.0) / min(greys.y, 1.0) : 1.0;
#endif
    return vec4(softenHighlights(albedo * light), ratio);
}

// The ground at `position`, as seen from `range` away.
// `packedNormal` holds the x and z of the ground's normal, with -1 stored as 0.
LitGround shadeGround(vec3 position, vec2 packedNormal, float range) {
    vec3 normal = unpackNormal(packedNormal);
    Planes planes = planesAt(position, normal);
    float height = dot(uHeightPlane.xyz, position) + uHeightPlane.w;
    float slope = 1.0 - dot(normal, uSlopeUp);

    vec3 relief = vec3(0.0);
#ifdef RELIEF
    // Crags belong on steep ground; meadows only ripple.
    relief = reliefAt(position, planes) * (reliefStrength * min(LEVEL_RELIEF + slope * STEEPNESS_GAIN, 1.0));
#endif

#ifdef VARIATION
    // Each channel is from -1 to 1. r changes brightness, g shifts the height, and b shifts the slope and dries.
    vec3 noise = texture(uVariation, position.xz * uVariationFrames[0].xy + uVariationFrames[0].zw).rgb
               + texture(uVariation, position.xz * uVariationFrames[1].xy + uVariationFrames[1].zw).gbr - 1.0;
    // Ledges of the relief hold what steep faces shed. This is 1 on a full ledge, and -1 where the relief steepens.
    float ledge = clamp(slope - 1.0 + dot(normalize(normal + relief), uSlopeUp), -LEDGE_TILT, LEDGE_TILT) / LEDGE_TILT;
    height += noise.g * edgeNoise.x;
    slope = max(slope + (noise.b * min(LEVEL_NOISE + slope * STEEPNESS_GAIN, 1.0) - ledge) * edgeNoise.y, 0.0);
    // Brightness and dryness share one register while the layers are fetched, as its whole part and its fraction.
    float packedTone = floor(noise.r * TONE_STEPS + 0.5) + noise.b * 0.25 + 0.5;
#endif
#ifdef SHARP_PLANES
    // The relief has kept the soft blend, so that its ledges, and the plants on them, stay where they are.
    planes = reweighted(planes, shownPlanes(normal, sharpCutoff(normal, projectionSharpness)));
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
    return LitGround(vec4(albedo, 1.0), vec4(0.0));
#elif defined(DEBUG_NORMALS)
    return LitGround(vec4(normal * 0.5 + 0.5, 1.0), vec4(0.0));
#else

#ifdef VARIATION
    // tone.x makes the ground brighter, and tone.y makes it drier. Greys and snow change only in brightness.
    vec2 tone = vec2(floor(packedTone) / TONE_STEPS, fract(packedTone) * 4.0 - 2.0) * variation;
    float dryness = tone.y * (albedo.g - albedo.b);
    albedo = albedo * (1.0 + tone.x) + DRY_SHIFT * dryness;
#endif
#ifdef COLOR_MAP
    vec2 onMap = placeOnTile(position, uColorMapFrame[0], uColorMapFrame[1], uColorMapFrame[2]);
    vec4 draped = texture(uColorMap, onMap);
    albedo = mix(albedo, draped.rgb, draped.a * colorMapStrength);
#endif
    float gloss = surface.gloss;
#ifdef WET_SHORE
    vec2 wet = wetShoreAt(position);
    albedo *= wet.x;
    gloss = max(gloss, wet.y);
#endif
#ifdef DEBUG_GLOSS
    return LitGround(vec4(vec3(gloss), 1.0), vec4(0.0));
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
    // Far off, where few trees are drawn, the ground stands in for their crowns. Crowns catch a low sun too.
    float crowns = shade.a * fadeAt(range, uCanopyRange);
    float top = texture(uCrowns, position.xz * uCrownFrame.xy + uCrownFrame.zw).r;
    albedo = mix(albedo, uCanopyColor.rgb * (1.0 + (top - 0.5) * CROWN_CONTRAST * uCanopyColor.w), crowns);
    sun = mix(sun, (sun + CROWN_LOW_SUN) * top, crowns * uCanopyColor.w);
    gloss *= 1.0 - crowns;
    shade.ba = vec2(mix(shade.b, CROWN_SUNLIT, crowns), shade.a - crowns);
#endif
#ifdef PATCH_SHADE
    vec2 onPatch = position.xz * uPatchShadeFrame.xy + uPatchShadeFrame.zw;
    vec2 patchShade = mix(vec2(1.0), texture(uPatchShade, onPatch).rg, uIsShaded);
    shade.b *= patchShade.r;
    // Where light adds as real light does, colours are roots of it.
    ambient *= mix(1.0, mix(patchShade.g, sqrt(patchShade.g), uLightModel.x), uShade.x);
#endif
    sun *= mix(1.0, shade.r * shade.b, uShade.x);
    // A face turned aside sees less of the sky.
    float sky = shade.g * (SKY_ON_WALLS + SKY_CONTRAST * dot(normal, uUp)) * (1.0 - SKY_UNDER_TREES * shade.a);
    ambient *= mix(1.0, sky, uShade.y);
#endif
    // Light that bounces off the ground is not occluded, since whatever hides the sky is more ground.
    ambient += uBounce * (0.5 - 0.5 * dot(normal, uUp));
#ifdef SHADE_RELIEF
    // One side of a bump gains what the other loses, so the ground stays as bright as the stones that lie on it.
    vec2 smoothNormal = texture(uNormals, position.xz * uSmoothNormalsFrame.xy + uSmoothNormalsFrame.zw).rg;
    ambient *= max(1.0 + dot(normal - unpackNormal(smoothNormal), uReliefGradient), DARKEST_RELIEF);
#endif
#ifdef GLOSS
    normal = uNormalToWorld * normal;
#endif
    return LitGround(litColor(albedo, sun, ambient), vec4(normal, gloss));
#endif
}

// The ground at `position`, with the normal that uNormals holds there.
LitGround shadeGround(vec3 position, float range) {
    return shadeGround(position, texture(uNormals, position.xz * uNormalsFrame.xy + uNormalsFrame.zw).rg, range);
}
