// Recolours a tree's leaves, and leaves its wood as it is.

uniform mat3 uLeafHue; // turns a colour's hue, and scales its saturation

// `leaf` is 1 on leaves and 0 on wood. `tint` comes from leaf_tint.glsl.
vec3 withLeafColors(vec3 color, float leaf, vec3 tint) {
    return mix(color, max(uLeafHue * color, 0.0) * tint, leaf);
}
