// Rock and snow, each projected along the three axes.

// `surfaceAt`, `lit` and `hazed` stand for your engine's own normals, light and fog.
#include "../common/daylight.glsl"

uniform sampler2D uRock;
uniform sampler2D uSnow;
uniform float uTileSize; // metres a repeat
uniform bool uTriplanar;
uniform bool uInspect;

in vec3 vPosition; // in world space, with y up
out vec4 oColor;

// Below this share of the normal a plane has no weight, or the side planes would ghost over gentle ground.
const float PLANE_THRESHOLD = 0.2;

// Rock starts to show on this slope. Slope is 1 - normal.y.
const float ROCK_START = 0.2;
// Rock hides the snow from this slope on.
const float ROCK_FULL = 0.3;

// How much the planes that face along x, y and z count. They sum to 1.
vec3 planeWeights(vec3 normal) {
    vec3 weights = max(abs(normal) - PLANE_THRESHOLD, 0.0);
    return weights / (weights.x + weights.y + weights.z);
}

// Each plane drops the axis that it faces. An image's top row is v = 0, so -y stands it upright on walls.
vec3 triplanar(sampler2D map, vec3 p, vec3 weights) {
    return weights.x * texture(map, vec2(p.z, -p.y)).rgb
         + weights.y * texture(map, p.xz).rgb
         + weights.z * texture(map, vec2(p.x, -p.y)).rgb;
}

void main() {
    vec4 surface = surfaceAt(vPosition); // the unit normal in world space, and the share of the sun that shows
    vec3 weights = uTriplanar ? planeWeights(surface.xyz) : vec3(0.0, 1.0, 0.0);

    vec3 p = vPosition / uTileSize;
    float steep = smoothstep(ROCK_START, ROCK_FULL, 1.0 - surface.y);
    vec3 albedo = mix(triplanar(uSnow, p, weights), triplanar(uRock, p, weights), steep);

    oColor = vec4(hazed(lit(uInspect ? weights : albedo, surface.xyz, surface.w), vPosition), 1.0);
}
