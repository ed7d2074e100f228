// The landscape's light, for objects that stand or fly there.
//
// Hosts' shaders get this file through host.glsl, which explains why it can have no global constants.

#include "light.glsl"

uniform vec3 uSun;         // the direction to the sun
uniform vec3 uSkyGradient; // how the sky's light changes as a face tilts; see skyLightOn
uniform vec3 uBounce;      // the light on a face that sees only ground

// The colour of a matt surface before haze. `sunlight` is the share of the sun that shows. `ambientShares` are those
// of the sky's light, and of the light that bounces off sunlit ground.
vec3 objectLight(vec3 color, vec3 normal, float sunlight, vec2 ambientShares) {
    vec3 ambient = skyLightOn(normal, vec3(0.0, 1.0, 0.0), uSkyGradient) * ambientShares.x
                 + uBounce * ((0.5 - 0.5 * normal.y) * ambientShares.y);
    return softenHighlights(color * lightFrom(max(dot(normal, uSun), 0.0) * sunlight, ambient));
}
