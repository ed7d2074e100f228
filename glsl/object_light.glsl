// The landscape's light and the hills' shadows, for objects that stand or fly there. Positions are relative to the eye.
//
// The ground's own light map cannot serve, since an object's top may reach out of a shadow that its foot stands in.
// So a map holds the height that the shadow reaches up to, over each place.
//
// Hosts' shaders get this file through host.glsl, which explains why it can have no global constants.

#include "light.glsl"

uniform vec3 uSun;         // the direction to the sun
uniform vec3 uSkyGradient; // how the sky's light changes as a face tilts; see skyLightOn
uniform vec3 uBounce;      // the light on a face that sees only ground
// r: the height below which hills hide the sun's lower edge. g: the height below which they hide its upper edge too.
uniform highp sampler2D uShadowTops;
// Three rows of a matrix. They take a position to a column of uShadowTops, to a height, and to a row of uShadowTops.
uniform vec4 uShadowRows[3];
// x: the strength of the shadows, from 0 to 1. y: the texels along a side of uShadowTops.
uniform vec2 uShadows;

// Reads uShadowTops at a `place` in texels. The four texels are blended here, since not every driver filters floats.
vec2 shadowTopsAt(vec2 place) {
    vec2 within = clamp(place - 0.5, 0.0, max(uShadows.y - 1.001, 0.0));
    ivec2 first = ivec2(within);
    vec2 share = fract(within);
    return mix(
        mix(texelFetch(uShadowTops, first, 0).rg, texelFetch(uShadowTops, first + ivec2(1, 0), 0).rg, share.x),
        mix(texelFetch(uShadowTops, first + ivec2(0, 1), 0).rg, texelFetch(uShadowTops, first + 1, 0).rg, share.x),
        share.y);
}

// The share of the sun that passes the hills, and reaches `position`.
float corrieSunlight(vec3 position) {
    vec4 point = vec4(position, 1.0);
    vec2 place = vec2(dot(uShadowRows[0], point), dot(uShadowRows[2], point));
    if (uShadows.x == 0.0 || place != clamp(place, 0.0, uShadows.y)) return 1.0;
    vec2 tops = shadowTopsAt(place);
    float share = smoothstep(0.0, 1.0, (dot(uShadowRows[1], point) - tops.y) / max(tops.x - tops.y, 1e-6));
    return mix(1.0, share, uShadows.x);
}

// The colour of a matt surface under the sun and the sky, before haze.
vec3 corrieLight(vec3 color, vec3 position, vec3 normal) {
    vec3 ambient = skyLightOn(normal, vec3(0.0, 1.0, 0.0), uSkyGradient) + uBounce * (0.5 - 0.5 * normal.y);
    return softenHighlights(color * lightFrom(max(dot(normal, uSun), 0.0) * corrieSunlight(position), ambient));
}
