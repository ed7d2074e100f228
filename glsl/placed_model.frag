// A pixel of a model that the scene places. It is lit here, and not for each vertex, since the edge of a hill's
// shadow may cross one large face.

#include "cutout.glsl"
#include "object_light.glsl"

uniform sampler2D uMap; // the colour; alpha cuts it out

in vec3 vPosition; // relative to the eye
in vec3 vNormal;   // in world space, of any length
in vec2 vUv;       // the place in uMap
in vec3 vColor;    // multiplies uMap
in vec4 vHaze;     // rgb: what the air adds. a: the share of the colour that is left.
out vec4 oColor;   // a: the coverage of the pixel

void main() {
    vec4 texel = texture(uMap, vUv);
    // A thin sheet is lit on the side that the eye sees, however its triangles are wound.
    vec3 face = cross(dFdx(vPosition), dFdy(vPosition));
    vec3 normal = normalize(vNormal) * (dot(face, vNormal) * dot(face, vPosition) > 0.0 ? -1.0 : 1.0);
    oColor = vec4(corrieLight(texel.rgb * vColor, vPosition, normal) * vHaze.a + vHaze.rgb, cutOut(texel.a, 1.0));
}
