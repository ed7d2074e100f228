// A vertex of a cut side: an upright face that closes land with no surround, as if it were a block cut from the earth.
// The face reaches from the land's edge, or from the water's level there, down to the base.
//
// Its top vertices are the terrain's own, so they morph with the terrain. Its feet are marked by a height far below
// any land, and carry the face's normal, x and z, in aChunkHeights.yz.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"

// x: the unit height of the base. y: the unit height of the water. z: the unit height of the highest ground.
// w: 1 to draw the water's side, and 0 to draw the earth's.
uniform vec4 uEnds;
// How far the top is raised on screen, in normalised device coordinates. That closes cracks against a finer mesh.
uniform float uLift;

out vec3 vNormal;  // in world space, of any length
out float vHeight; // 0 at the base, and 1 at the highest ground

const float FOOT_THRESHOLD = -1e9; // a vertex with a lower height is a foot

// Only a foot knows the face's normal. A top vertex gives this tiny one, which leaves the blended direction as it is.
const vec3 NO_NORMAL = vec3(0.0, 1e-4, 0.0);

void main() {
    vec3 vertex = morphedChunkVertex();
    bool isFoot = aChunkHeights.x < FOOT_THRESHOLD;
    vertex.z = isFoot ? uEnds.x : mix(vertex.z, uEnds.y, uEnds.w);
    vec3 position = positionOfChunkVertex(vertex);
    projectAndClip(position);
    gl_Position.y += isFoot ? 0.0 : uLift * gl_Position.w;
    vNormal = isFoot ? uChunkToWorld * vec3(aChunkHeights.y, 0.0, aChunkHeights.z) : NO_NORMAL;
    vHeight = (vertex.z - uEnds.x) / max(uEnds.z - uEnds.x, 1e-6);
    passOnAir(position);
}
