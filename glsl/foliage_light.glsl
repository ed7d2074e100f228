// The light on a tree or a stone. src/render/plants/impostor_pictures.rs holds the same formula for the CPU.
// light.glsl must come first.

uniform float uTranslucency; // how far sunlight wraps around to the far side, as a cosine

const float SKY_ON_SIDES = 0.85; // the share of the sky's light that an upright face gets
const float SKY_CONTRAST = 0.15; // what a face on top gains, and a face underneath loses

// `normal` and `toSun` are unit vectors with y up. `sunlight` is the share of the sun that shows.
vec3 foliageLight(vec3 normal, vec3 toSun, float sunlight) {
    float sun = max(dot(normal, toSun) + uTranslucency, 0.0) / (1.0 + uTranslucency);
    return lightFrom(sun * sunlight, SKY_ON_SIDES + SKY_CONTRAST * normal.y);
}
