// The ground's colour, from one fetch. Haze depends on the view, so haze is added here and never baked.

// `hazed` stands for your own fog.
#include "../common/daylight.glsl"

uniform sampler2DArray uPages;
uniform float uSlot; // the layer that holds the page

// The rest is only for inspecting.
uniform bool uInspect;
uniform bool uBorrows; // whether the page is an ancestor's
uniform float uBorder; // the border's width, as a share of the page's

const vec3 BORROWED_TINT = vec3(1.0, 0.4, 0.4);
const vec3 OUTLINE_COLOR = vec3(1.0, 0.9, 0.1);

in vec3 vPosition;
in vec2 vOnPage;
out vec4 oColor;

// Reddens a borrowed page, and draws a line one pixel wide along the inside of the page's border.
vec3 inspected(vec3 color) {
    if (uBorrows) color *= BORROWED_TINT;
    vec2 pixelsFromBorder = (0.5 - uBorder - abs(vOnPage - 0.5)) / fwidth(vOnPage);
    return mix(OUTLINE_COLOR, color, clamp(min(pixelsFromBorder.x, pixelsFromBorder.y), 0.0, 1.0));
}

void main() {
    vec3 color = texture(uPages, vec3(vOnPage, uSlot)).rgb;
    if (uInspect) color = inspected(color);
    oColor = vec4(hazed(color, vPosition), 1.0);
}
