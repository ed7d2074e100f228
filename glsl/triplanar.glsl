// Triplanar mapping: a map is projected along each of the three axes, and the three are blended by the normal.
// Unlike a single projection from above, that does not stretch the map on cliffs.
//
// After Geiss, "Generating Complex Procedural Terrains Using the GPU" (2007), and the Horde3D wiki, "Shading
// Technique - Terrain Shading" (2009).

// The usual cutoff of planeWeights. More narrows the blend, so that fewer planes are fetched and seams are harder.
const float PLANE_CUTOFF = 0.2;
// The most that the cutoff may be, as a share of the normal's greatest component. At 1 no plane would be left.
const float SHARPEST_CUTOFF = 0.95;
// The value of a normal map's channel, from 0 to 255, that tilts nothing.
const float UNTILTED_BYTE = 128.0;

// How much the planes across x, y and z count on a surface. The three weights sum to 1.
// A plane shows only where the normal's component on its axis is greater than `cutoff`.
vec3 planeWeights(vec3 normal, float cutoff) {
    vec3 weights = max(abs(normal) - cutoff, 0.0);
    return weights / (weights.x + weights.y + weights.z);
}

// A cutoff that leaves most slopes to the one plane that faces them best. With the usual cutoff, a slope of 35 degrees
// shows two pictures through each other, one of them stretched. `sharpness` is from 0 to 1.
float sharpCutoff(vec3 normal, float sharpness) {
    vec3 facing = abs(normal);
    return mix(PLANE_CUTOFF, max(facing.x, max(facing.y, facing.z)) * SHARPEST_CUTOFF, clamp(sharpness, 0.0, 1.0));
}

// The direction of a map's u on the plane across `axis`, which is the unit vector along x, y or z.
// With `upright` at 1, the image's top is up on every wall. With 0, the map lies as in Horde3D: on its side on walls
// that face along x.
vec3 planeU(vec3 axis, float upright) {
    return vec3(1.0 - axis.x, axis.x * (1.0 - upright), axis.x * upright);
}

// The direction of a map's v, with the arguments of planeU.
vec3 planeV(vec3 axis, float upright) {
    return mix(vec3(0.0, axis.z, 1.0 - axis.z), vec3(0.0, axis.y - 1.0, axis.y), upright);
}

// What the red and green of a normal map's texel add to the surface's normal, given the directions of u and v.
// Green points to the image's top, which is -v. This holds on every plane, seen from either side.
vec3 tiltFrom(vec2 texel, vec3 u, vec3 v) {
    vec2 tilt = texel * 2.0 - 2.0 * UNTILTED_BYTE / 255.0;
    return tilt.x * u - tilt.y * v;
}
