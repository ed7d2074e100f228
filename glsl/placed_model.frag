// A pixel of a model that the scene places. It is lit here, and not for each vertex, since the edge of a hill's
// shadow may cross one large face.
//
// With the option BLENDED, alpha is written for blending, and cuts nothing out.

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

void main() {
    vec4 texel = texture(uMap, vUv);
    // A thin sheet is lit on the side that the eye sees, however its triangles are wound.
    vec3 face = cross(dFdx(vPosition), dFdy(vPosition));
    vec3 normal = normalize(vNormal) * (dot(face, vNormal) * dot(face, vPosition) > 0.0 ? -1.0 : 1.0);
    vec3 color = throughAir(corrieLight(texel.rgb * vColor, vPosition, normal));
#ifdef BLENDED
    // Antialiasing can read a varying outside its triangle, where the opacity may pass 1.
    float alpha = min(texel.a * vOpacity, 1.0);
    if (alpha < uAlphaRange.x || alpha >= uAlphaRange.y || dot(uKeptSide, vec4(vPosition, 1.0)) < 0.0) discard;
    oColor = vec4(color, alpha);
#else
    oColor = vec4(color, cutOut(texel.a, 1.0));
#endif
}
