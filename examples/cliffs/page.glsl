// From a position to a page's texels. Baking and drawing must agree on this mapping, so both
// include this file.

// The two rows of the projection's matrix.
uniform vec4 uPageU;
uniform vec4 uPageV;

vec2 texelOnPage(vec3 position) {
    return vec2(dot(uPageU, vec4(position, 1.0)), dot(uPageV, vec4(position, 1.0)));
}
