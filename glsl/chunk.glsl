// A vertex of a chunk of the terrain's mesh. With distance from the eye, the vertex morphs onto the surface of the
// next coarser level, so that nothing pops when that level takes over.
// After Strugar, "Continuous Distance-Dependent Level of Detail for Rendering Heightmaps" (2010).
//
// A block is a square mesh of four chunks. Places are counted in steps of a lattice that all levels share, from an
// anchor near the eye. Such counts are exact in floats, so blocks agree on their common edges to the last bit.
// Chunks of several blocks can share a draw call, as a batch. They all count their places from its first block.
// A unit height runs from 0 to 1 over the terrain's height. Local space has the terrain's own axes and real sizes.
//
// Users' shaders get this file too. So that no name clashes with theirs, every global name here contains "Chunk".

// xy: the block's corner, in lattice steps from the anchor.
// z: the step of the block's grid, in lattice steps.
// w: 1 / the width of the block's chunks, in local space.
uniform vec4 uChunkBlock;
// x and z: the local size of a lattice step. y: the local size of a unit height.
uniform vec3 uChunkScale;
// x and z: the eye's local offset from the anchor. y: the eye's unit height. w: the square of the eye's altitude.
uniform vec4 uChunkEye;
// Takes a distance in chunk widths to the share of the morph that is done. x: the scale. y: the offset.
uniform vec2 uChunkMorph;

// xy: the place on the block's grid. zw: the place once the morph is complete.
in vec4 aChunkGrid;
// x: the unit height. y: what the whole morph adds to that height. z: the unit height once the morph is complete.
in vec3 aChunkHeights;
// xy: how many blocks the vertex's own lies from the first of the batch. z: the slot that its chunk has in the batch.
in vec4 aChunkBatch;

// Takes a place on the block's grid to lattice steps from the anchor.
vec2 fromChunkAnchor(vec2 place) {
    return uChunkBlock.xy + place * uChunkBlock.z;
}

// The vertex after morphing. xy: its place on the block's grid. z: its unit height.
vec3 morphedChunkVertex() {
    const float CHUNK_GRID = 128.0; // the steps of the grid along a side of a block
    vec4 places = aChunkGrid + aChunkBatch.xyxy * CHUNK_GRID;
    vec2 across = fromChunkAnchor(places.xy) * uChunkScale.xz - uChunkEye.xz;
    float range = sqrt(dot(across, across) + uChunkEye.w) * uChunkBlock.w;
    float morph = max(range * uChunkMorph.x + uChunkMorph.y, 0.0);
    return morph < 1.0 ? vec3(places.xy, aChunkHeights.x + aChunkHeights.y * morph)
                       : vec3(places.zw, aChunkHeights.z);
}

// The position of a morphed vertex, relative to the eye and along the terrain's own axes.
vec3 localPositionOfChunkVertex(vec3 vertex) {
    vec2 across = fromChunkAnchor(vertex.xy) * uChunkScale.xz - uChunkEye.xz;
    return vec3(across.x, (vertex.z - uChunkEye.y) * uChunkScale.y, across.y);
}

uniform mat3 uChunkToWorld; // turns the terrain's own axes into the world's

// The position of a morphed vertex, relative to the eye and along the world's axes.
vec3 positionOfChunkVertex(vec3 vertex) {
    return uChunkToWorld * localPositionOfChunkVertex(vertex);
}

// Takes lattice steps from the anchor to the terrain's unit square. xy: the offset, added first. zw: the scale.
uniform vec4 uChunkUnit;

// The place of a morphed vertex on the terrain, from 0 to 1 along each side.
vec2 unitPlaceOfChunkVertex(vec3 vertex) {
    return (fromChunkAnchor(vertex.xy) + uChunkUnit.xy) * uChunkUnit.zw;
}
