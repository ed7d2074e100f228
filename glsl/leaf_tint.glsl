// Picks the tint of one tree's leaves. leaf_color.glsl applies it.

uniform vec3 uLeafTint;       // multiplies the leaves' colour
uniform vec4 uSecondLeafTint; // rgb: takes the place of uLeafTint on some trees. a: the share of those trees.

const float MIXED_TREES = 0.5; // the greatest share of trees that get a mix of both tints
const float TINT_DIGITS = 7.0; // picks other digits of a tree's random number than its sway uses

// `chance` is the tree's own random number, from 0 to 1.
vec3 leafTintOf(float chance) {
    float share = uSecondLeafTint.a;
    float mixed = clamp(2.0 * min(share, 1.0 - share), 1e-6, MIXED_TREES);
    float second = share <= 0.0 ? 0.0 : (share - fract(chance * TINT_DIGITS)) / mixed + 0.5;
    return mix(uLeafTint, uSecondLeafTint.rgb, clamp(second, 0.0, 1.0));
}
