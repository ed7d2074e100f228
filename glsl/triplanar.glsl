// How much each of the three axis-aligned projections counts on a surface.

vec3 planeWeights(vec3 normal) {
    vec3 weights = max(abs(normal) - 0.2, 0.0);
    return weights / (weights.x + weights.y + weights.z);
}

// How a normal map's texel tilts the surface, given the directions of the map's u and v.
// Green points to the image's top, which is -v. This holds on every plane, from either side.
vec3 tiltFrom(vec2 texel, vec3 u, vec3 v) {
    vec2 tilt = texel * 2.0 - 256.0 / 255.0;
    return tilt.x * u - tilt.y * v;
}
