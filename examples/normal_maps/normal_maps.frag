// Snow and rock with their own normal maps, which give way to one coarse map in the distance.

// `surfaceAt`, `lit` and `hazed` stand for your engine's own normals, light and fog.
#include "../common/daylight.glsl"

uniform sampler2D uRock;
uniform sampler2D uRockNormals;
uniform sampler2D uSnow;
uniform sampler2D uSnowNormals;
uniform sampler2D uFarNormals;
uniform float uNearSize;  // metres a repeat of the layers' maps
uniform float uFarSize;   // metres a repeat of the coarse map
uniform float uFadeStart; // in metres
uniform float uFadeWidth; // in metres
uniform float uStrength;
uniform bool uInspect;

in vec3 vPosition;
out vec4 oColor;

const vec3 X = vec3(1.0, 0.0, 0.0);
const vec3 Y = vec3(0.0, 1.0, 0.0);
const vec3 Z = vec3(0.0, 0.0, 1.0);

// Below this share of the normal a plane has no weight, or the side planes would ghost over gentle ground.
const float PLANE_THRESHOLD = 0.2;

// Rock starts to show on this slope. Slope is 1 - normal.y.
const float ROCK_START = 0.18;
// Rock hides the snow from this slope on.
const float ROCK_FULL = 0.26;

// How much the planes that face along x, y and z count. They sum to 1.
vec3 planeWeights(vec3 normal) {
    vec3 weights = max(abs(normal) - PLANE_THRESHOLD, 0.0);
    return weights / (weights.x + weights.y + weights.z);
}

// What a normal map's red and green add to the normal, given the world directions in which its u and v grow.
// Green points to the image's top, which is -v.
vec3 tiltFrom(vec2 texel, vec3 u, vec3 v) {
    vec2 tilt = texel * 2.0 - 1.0;
    return tilt.x * u - tilt.y * v;
}

// A texture projected along all three axes. The triplanar example explains how.
vec3 colorAt(sampler2D map, vec3 p, vec3 planes) {
    return planes.x * texture(map, vec2(p.z, -p.y)).rgb
         + planes.y * texture(map, p.xz).rgb
         + planes.z * texture(map, vec2(p.x, -p.y)).rgb;
}

// How a normal map tilts the surface, in world space. The mesh needs no tangents: on each plane, the
// tangents are the axes along which u and v grow.
vec3 tiltAt(sampler2D map, vec3 p, vec3 planes) {
    return planes.x * tiltFrom(texture(map, vec2(p.z, -p.y)).rg, Z, -Y)
         + planes.y * tiltFrom(texture(map, p.xz).rg, X, Z)
         + planes.z * tiltFrom(texture(map, vec2(p.x, -p.y)).rg, X, -Y);
}

void main() {
    vec4 surface = surfaceAt(vPosition);
    vec3 planes = planeWeights(surface.xyz);
    vec3 near = vPosition / uNearSize;
    float rocky = smoothstep(ROCK_START, ROCK_FULL, 1.0 - surface.y);

    vec3 nearTilt = mix(tiltAt(uSnowNormals, near, planes), tiltAt(uRockNormals, near, planes), rocky);
    vec3 farTilt = tiltAt(uFarNormals, vPosition / uFarSize, planes);
    float far = clamp((distance(vPosition, uEye) - uFadeStart) / uFadeWidth, 0.0, 1.0);
    vec3 normal = normalize(surface.xyz + uStrength * mix(nearTilt, farTilt, far));

    vec3 albedo = mix(colorAt(uSnow, near, planes), colorAt(uRock, near, planes), rocky);
    oColor = vec4(uInspect ? normal * 0.5 + 0.5 : hazed(lit(albedo, normal, surface.w), vPosition), 1.0);
}
