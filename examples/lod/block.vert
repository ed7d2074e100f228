// Lays the shared grid over one block, and lifts it to the heightmap.

uniform mat4 uViewProjection;
uniform vec3 uEye;
uniform sampler2D uHeights;
uniform int uBlockCells;
uniform float uCellSize;
uniform float uSkirt; // the skirt's depth for each metre from the eye

layout(location = 0) in ivec2 aVertex; // -1 to uBlockCells + 1
layout(location = 1) in ivec3 aBlock;  // the sample at its corner, and the samples from vertex to vertex
out vec3 vPosition;
out vec2 vInBlock;
flat out int vLevel;

void main() {
    ivec2 vertex = clamp(aVertex, 0, uBlockCells);
    // The sums are in whole numbers, so that neighbours agree exactly on the vertices that they share.
    ivec2 texel = aBlock.xy + vertex * aBlock.z;
    vPosition = vec3(float(texel.x) * uCellSize, texelFetch(uHeights, texel, 0).r, float(texel.y) * uCellSize);

    // The ring outside the block hangs straight down from its edge, and takes the edge's colour.
    float drop = vertex == aVertex ? 0.0 : uSkirt * distance(vPosition, uEye);
    gl_Position = uViewProjection * vec4(vPosition.x, vPosition.y - drop, vPosition.z, 1.0);

    vInBlock = vec2(vertex) / float(uBlockCells);
    vLevel = int(round(log2(float(aBlock.z))));
}
