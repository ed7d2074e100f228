// A vertex of a model that the scene places. placed_model.frag lights it; only the haze is worked out here.

#include "air_vertex.glsl"
#include "clip.glsl"

uniform mat4 uModel;        // takes a position in the mesh to a position that is relative to the eye
uniform mat3 uNormalMatrix; // takes a normal of the mesh to world space
uniform vec3 uTint;         // multiplies the model's colour

in vec3 aPosition;  // in the mesh's own space
in vec3 aNormal;    // in the mesh's own space
in vec2 aUv;        // the place in the texture
in vec4 aColor;     // rgb multiplies the texture. a: the opacity, which only the option BLENDED reads.
out vec3 vPosition; // relative to the eye
out vec3 vNormal;   // in world space, of any length
out vec2 vUv;       // aUv
out vec3 vColor;    // multiplies the texture
#ifdef BLENDED
out float vOpacity; // multiplies the texture's alpha
#endif
#ifdef EMISSION
in vec2 aEmissionUv;  // the place in the map of emission
out vec2 vEmissionUv; // aEmissionUv
#endif

void main() {
    vPosition = (uModel * vec4(aPosition, 1.0)).xyz;
    vNormal = uNormalMatrix * aNormal;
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
