// From a position in the world to a place on a page. Baking and drawing must agree on this mapping, so both
// include this file. `page.rs` sets the uniforms.

uniform vec2 uPageCorner; // the x and z of the page's first corner, border included, in metres
uniform float uPageWidth; // the ground that the page spans, border included, in metres

// 0 to 1 across the page. The page is a map, so the height plays no part.
//
// Borrowing needs no other code. With an ancestor's corner and width in the uniforms, a tile's positions
// simply land on the tile's own part of the ancestor's page.
vec2 placeOnPage(vec3 position) {
    return (position.xz - uPageCorner) / uPageWidth;
}
