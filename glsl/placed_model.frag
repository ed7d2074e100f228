// A pixel of a model that the scene places. It is lit here, and not for each vertex, since the edge of a hill's
// shadow may cross one large face.
//
// With the option BLENDED, alpha is written for blending, and cuts nothing out. With EMISSION, a surface may glow.

#include "air_pixel.glsl"
#include "cutout.glsl"
#include "object_light.glsl"

uniform sampler2D uMap; // the colour; alpha cuts it out
#ifdef BLENDED
uniform vec2 uAlphaRange; // only pixels with at least the alpha x, and less than the alpha y, are drawn
uniform vec4 uKeptSide;   // a plane, as uClipPlane is. It parts what is over the water from what is under it.

in float vOpacity; // multiplies the alpha of uMap
#endif

in vec3 vPosition; // relative to the eye
in vec3 vNormal;   // in world space, of any length
in vec2 vUv;       // the place in uMap
in vec3 vColor;    // multiplies uMap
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

void main() {
    vec4 texel = texture(uMap, vUv);
    // A thin sheet is lit on the side that the eye sees, however its triangles are wound.
    vec3 face = cross(dFdx(vPosition), dFdy(vPosition));
    vec3 normal = normalize(vNormal) * (dot(face, vNormal) * dot(face, vPosition) > 0.0 ? -1.0 : 1.0);
    vec3 color = corrieLight(texel.rgb * vColor, vPosition, normal);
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
