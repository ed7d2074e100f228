// A tile's triangles, made from the vertices' numbers and a texture of heights. `tile_mesh.rs` sets the uniforms.
// Nothing here is about pages: any mesh that gives positions in the world would serve.

uniform sampler2D uHeights; // in metres
uniform float uCellSize;    // in metres
uniform ivec2 uFirstCell;   // the column and row of the tile's first cell
uniform int uCellsASide;

// The corners of a cell's two triangles.
const ivec2 CORNERS[6] = ivec2[](ivec2(0, 0), ivec2(0, 1), ivec2(1, 0), ivec2(1, 0), ivec2(0, 1), ivec2(1, 1));

// This vertex's position in the world.
vec3 tileVertex() {
    int cell = gl_VertexID / 6;
    ivec2 at = uFirstCell + ivec2(cell % uCellsASide, cell / uCellsASide) + CORNERS[gl_VertexID % 6];
    // A page's border can reach past the edge of the land.
    float height = texelFetch(uHeights, clamp(at, ivec2(0), textureSize(uHeights, 0) - 1), 0).r;
    return vec3(float(at.x) * uCellSize, height, float(at.y) * uCellSize);
}
