// A vertex of a model that the scene places. placed_model.frag lights it; only the haze, and the
// place at which it looks its sunlight up, are worked out here.

#include "air_vertex.glsl"
#include "clip.glsl"

uniform mat4 uModel;        // takes a position in the mesh to a position that is relative to the eye
uniform mat3 uNormalMatrix; // takes a normal of the mesh to world space
uniform vec3 uTint;         // multiplies the model's colour
uniform vec3 uSun;          // the direction to the sun
// The first three rows take a position to a column and a row of uLight, and to its nearness to the sun.
// The fourth row, xy: the first column and row of the model's own texels. zw: the last but one.
// The fifth row, x: the width of a texel. y: how far this level of detail may stray from the one that the texels show.
// z: the strength of the shadows.
// The sixth row, x: the share of the sky's light that trees keep from the model. y: the same for bounced light.
uniform vec4 uModelLight[6];

in vec3 aPosition;  // in the mesh's own space
in vec3 aNormal;    // in the mesh's own space
in vec2 aUv;        // the place in the texture
in vec4 aColor;     // rgb multiplies the texture. a: the opacity, which only the option BLENDED reads.
out vec3 vPosition; // relative to the eye
out vec3 vNormal;   // in world space, of any length
out vec2 vUv;       // aUv
out vec3 vColor;    // multiplies the texture
out vec3 vInLight;  // xy: the place in uLight, in texels. z: the nearness to the sun.
#ifdef BLENDED
out float vOpacity; // multiplies the texture's alpha
#endif
#ifdef EMISSION
in vec2 aEmissionUv;  // the place in the map of emission
out vec2 vEmissionUv; // aEmissionUv
#endif

// The furthest texel that a look-up reads lies this many texels away.
const float FILTER_REACH = 1.5;
// A look-up also moves this many texels towards the sun, since smoothed normals are not those of the faces.
const float LEAST_LIFT = 1.0;

// A face that slants to the sun lies behind its own neighbouring texels, and would shade itself in stripes. So the
// look-up is lifted off the face, after Holbert, "Saying Goodbye to Shadow Acne" (2011).
vec3 placeInLight(vec3 position, vec3 normal) {
    float cosine = dot(normal, uSun);
    float lift = uModelLight[4].x * FILTER_REACH * sqrt(max(1.0 - cosine * cosine, 0.0)) + uModelLight[4].y;
    vec4 lifted = vec4(position + normal * (cosine < 0.0 ? -lift : lift) + uSun * (uModelLight[4].x * LEAST_LIFT), 1.0);
    return vec3(dot(uModelLight[0], lifted), dot(uModelLight[1], lifted), dot(uModelLight[2], lifted));
}

void main() {
    vPosition = (uModel * vec4(aPosition, 1.0)).xyz;
    vNormal = uNormalMatrix * aNormal;
    vInLight = placeInLight(vPosition, vNormal / max(length(vNormal), 1e-20));
    vUv = aUv;
    vColor = aColor.rgb * uTint;
#ifdef BLENDED
    vOpacity = aColor.a;
#endif
#ifdef EMISSION
    vEmissionUv = aEmissionUv;
#endif
    passOnAir(vPosition);
    projectAndClip(vPosition);
}
