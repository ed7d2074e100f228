// Rock and snow, each projected along the three axes.

#include "../../glsl/triplanar.glsl"
#include "../common/daylight.glsl"

uniform sampler2D uRock;
uniform sampler2D uSnow;
uniform float uTileSize;
uniform bool uTriplanar;
uniform bool uInspect;

in vec3 vPosition;
out vec4 oColor;

// Each plane drops the axis that it faces. An image's top row is v = 0, so -y stands it upright on walls.
vec3 triplanar(sampler2D map, vec3 p, vec3 weights) {
    return weights.x * texture(map, vec2(p.z, -p.y)).rgb
         + weights.y * texture(map, p.xz).rgb
         + weights.z * texture(map, vec2(p.x, -p.y)).rgb;
}

void main() {
    vec4 surface = surfaceAt(vPosition);
    // max(|normal| - 0.2, 0), scaled to sum to 1.
    vec3 weights = uTriplanar ? planeWeights(surface.xyz) : vec3(0.0, 1.0, 0.0);

    vec3 p = vPosition / uTileSize;
    float steep = smoothstep(0.2, 0.3, 1.0 - surface.y);
    vec3 albedo = mix(triplanar(uSnow, p, weights), triplanar(uRock, p, weights), steep);

    oColor = vec4(hazed(lit(uInspect ? weights : albedo, surface.xyz, surface.w), vPosition), 1.0);
}
