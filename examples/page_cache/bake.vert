// A tile's mesh, laid flat on its page. The viewport is the page.

#include "page.glsl"
#include "tile.glsl"

out vec3 vPosition;

void main() {
    vPosition = tileVertex();
    gl_Position = vec4(placeOnPage(vPosition) * 2.0 - 1.0, 0.0, 1.0);
}
