// A tile's mesh as the camera sees it, and each vertex's place on the page.

#include "page.glsl"
#include "tile.glsl"

uniform mat4 uViewProjection;

out vec3 vPosition;
out vec2 vOnPage;

void main() {
    vPosition = tileVertex();
    vOnPage = placeOnPage(vPosition);
    gl_Position = uViewProjection * vec4(vPosition, 1.0);
}
