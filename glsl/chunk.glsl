// A vertex of a cached chunk, geomorphed towards the next coarser level by its distance from the eye.
// After Strugar, "Continuous Distance-Dependent Level of Detail for Rendering Heightmaps" (2010).
//
// Places are counted in lattice steps from an anchor near the eye. They are exact in floats, so blocks
// agree on their common edges to the last bit. Users' shaders get this file too: global names hold "Chunk".

uniform vec4 uChunkBlock; // the block's corner, the step of its grid, 1 / the width of its chunks
uniform vec3 uChunkScale; // from lattice steps and a unit height to the terrain's local space
uniform vec4 uChunkEye;   // local x, unit height and local z from the anchor; its altitude, squared
uniform vec2 uChunkMorph; // a distance in chunk widths to the share of the morph: scale, offset

in vec4 aChunkGrid;    // the place on the block's grid, and the same once the morph is complete
in vec3 aChunkHeights; // the height, what the morph adds to it, and the height once it is complete

vec2 fromChunkAnchor(vec2 place) {
    return uChunkBlock.xy + place * uChunkBlock.z;
}

// The place on the block's grid in xy, and the unit height in z.
vec3 morphedChunkVertex() {
    vec2 across = fromChunkAnchor(aChunkGrid.xy) * uChunkScale.xz - uChunkEye.xz;
    float range = sqrt(dot(across, across) + uChunkEye.w) * uChunkBlock.w;
    float morph = max(range * uChunkMorph.x + uChunkMorph.y, 0.0);
    return morph < 1.0 ? vec3(aChunkGrid.xy, aChunkHeights.x + aChunkHeights.y * morph)
                       : vec3(aChunkGrid.zw, aChunkHeights.z);
}

// Relative to the eye, along the terrain's own axes.
vec3 localPositionOfChunkVertex(vec3 vertex) {
    vec2 across = fromChunkAnchor(vertex.xy) * uChunkScale.xz - uChunkEye.xz;
    return vec3(across.x, (vertex.z - uChunkEye.y) * uChunkScale.y, across.y);
}

uniform mat3 uChunkToWorld;

// Relative to the eye.
vec3 positionOfChunkVertex(vec3 vertex) {
    return uChunkToWorld * localPositionOfChunkVertex(vertex);
}

uniform vec4 uChunkUnit; // from the anchor to the terrain's unit square: offset, then scale

vec2 unitPlaceOfChunkVertex(vec3 vertex) {
    return (fromChunkAnchor(vertex.xy) + uChunkUnit.xy) * uChunkUnit.zw;
}
