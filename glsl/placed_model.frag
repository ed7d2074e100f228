// A pixel of a model that the scene places. It is lit here, and not for each vertex, since the edge of a
// shadow may cross one large face.
//
// With the option BLENDED, alpha is written for blending, and cuts nothing out. With EMISSION, a surface may glow.

#include "air_pixel.glsl"
#include "cutout.glsl"
#include "object_light.glsl"
#include "passing_shade.glsl"

uniform sampler2D uMap; // the colour; alpha cuts it out
// Each model as the sun sees it. r and g: the high and the low byte of the nearness to the sun at which a ray first
// meets the model. b: the share of the sun that passes all else on its way there.
uniform highp sampler2D uLight;
uniform vec4 uModelLight[6]; // see placed_model.vert
#ifdef BLENDED
uniform vec2 uAlphaRange; // only pixels with at least the alpha x, and less than the alpha y, are drawn
uniform vec4 uKeptSide;   // a plane, as uClipPlane is. It parts what is over the water from what is under it.

in float vOpacity; // multiplies the alpha of uMap
#endif

in vec3 vPosition; // relative to the eye
in vec3 vNormal;   // in world space, of any length
in vec2 vUv;       // the place in uMap
in vec3 vColor;    // multiplies uMap
in vec3 vInLight;  // xy: the place in uLight, in texels. z: the nearness to the sun.
out vec4 oColor;   // a: the coverage of the pixel

#ifdef EMISSION
uniform sampler2D uEmissionMap; // the light that the surface gives off
uniform vec3 uEmission;         // multiplies uEmissionMap, and may be above 1

in vec2 vEmissionUv; // the place in uEmissionMap

// How far a light that is too bright for the screen turns white. At 0 it keeps its hue, and looks no brighter.
const float OVEREXPOSURE = 0.5;

// Adds the surface's own light to its `lit` colour.
vec3 withEmission(vec3 lit) {
    vec3 emitted = texture(uEmissionMap, vEmissionUv).rgb * uEmission;
    float brightest = max(max(emitted.r, emitted.g), max(emitted.b, 1.0));
    emitted = mix(emitted / brightest, min(emitted, 1.0), OVEREXPOSURE);
    // Colours are gamma-encoded; squares stand in for linear values.
    return sqrt(lit * lit + emitted * emitted);
}
#endif

const vec2 BYTE_WEIGHTS = vec2(256.0, 1.0) / 257.0; // joins a high and a low byte into one number from 0 to 1

// The share of the sun that one texel of uLight lets through to this pixel.
float sunAtTexel(ivec2 texel) {
    vec3 light = texelFetch(uLight, texel, 0).rgb;
    return dot(light.rg, BYTE_WEIGHTS) > vInLight.z ? 0.0 : light.b;
}

// The share of the sun that passes the hills, the trees, the rocks and all models, this one too.
float fixedSunlight() {
    float strength = uModelLight[4].z;
    if (strength == 0.0) return 1.0;
    vec2 place = clamp(vInLight.xy, uModelLight[3].xy, uModelLight[3].zw + 0.999);
    ivec2 first = ivec2(place);
    vec2 share = fract(place);
    float sunlight = mix(mix(sunAtTexel(first), sunAtTexel(first + ivec2(1, 0)), share.x),
                         mix(sunAtTexel(first + ivec2(0, 1)), sunAtTexel(first + 1), share.x), share.y);
    return mix(1.0, sunlight, strength);
}

void main() {
    vec4 texel = texture(uMap, vUv);
    // A thin sheet is lit on the side that the eye sees, however its triangles are wound.
    vec3 face = cross(dFdx(vPosition), dFdy(vPosition));
    vec3 normal = normalize(vNormal) * (dot(face, vNormal) * dot(face, vPosition) > 0.0 ? -1.0 : 1.0);
    float sunlight = fixedSunlight() * passingSunlight(vPosition);
    vec3 color = objectLight(texel.rgb * vColor, normal, sunlight, 1.0 - uModelLight[5].xy);
#ifdef EMISSION
    color = withEmission(color);
#endif
    color = throughAir(color);
#ifdef BLENDED
    // Antialiasing can read a varying outside its triangle, where the opacity may pass 1.
    float alpha = min(texel.a * vOpacity, 1.0);
    if (alpha < uAlphaRange.x || alpha >= uAlphaRange.y || dot(uKeptSide, vec4(vPosition, 1.0)) < 0.0) discard;
    oColor = vec4(color, alpha);
#else
    oColor = vec4(color, cutOut(texel.a, 1.0));
#endif
}
