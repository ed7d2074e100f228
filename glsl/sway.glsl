// Bends a tree in the wind. Its mesh and its impostor share this, so that one fades into the other.

#include "wind.glsl"

uniform float sway; // how far a gust moves a tree's top, as a share of its height

const float CALM_ROCKING = 0.15; // how far a tree rocks between gusts, as a share of `sway`
const float GUST_ROCKING = 0.25; // the share of a gust's push that comes and goes as the tree rocks

// How far the top has moved, in the tree's heights. `gust` is gustAt the tree, and `chance` the tree's own random number.
vec3 swayOfTop(float gust, float chance) {
    float rocking = sin((uWind.z + chance) * TAU);
    float push = 1.0 - GUST_ROCKING + GUST_ROCKING * rocking;
    return WIND_DIRECTION * (sway * mix(CALM_ROCKING * rocking, push, gust));
}
