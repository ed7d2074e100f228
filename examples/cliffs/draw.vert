// A tile's mesh, and its place in the atlas.

#include "../page_cache/tile.glsl"
#include "page.glsl"

uniform mat4 uViewProjection;
uniform vec2 uCorner; // the page's first texel

out vec3 vPosition;
out vec2 vTexel;

void main() {
    vPosition = tileVertex();
    vTexel = uCorner + texelOnPage(vPosition);
    gl_Position = uViewProjection * vec4(vPosition, 1.0);
}
