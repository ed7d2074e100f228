// A tile's mesh, projected onto its page. The viewport is the page.

#include "../page_cache/tile.glsl"
#include "page.glsl"

uniform vec2 uPageSize;

out vec3 vPosition;

void main() {
    vPosition = tileVertex();
    gl_Position = vec4(texelOnPage(vPosition) / uPageSize * 2.0 - 1.0, 0.0, 1.0);
}
