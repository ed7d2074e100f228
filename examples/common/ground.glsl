// The backdrop's ground. `Ground::set_textures` sets the uniforms.

#include "daylight.glsl"

uniform sampler2D uGrass;
uniform sampler2D uRock;
uniform sampler2D uScree;
uniform sampler2D uSand;
uniform sampler2D uVariation;

// How many metres one repeat of each texture spans.
const float GRASS_SIZE = 5.0;
const float ROCK_SIZE = 90.0;
const float SCREE_SIZE = 12.0;
const float SAND_SIZE = 5.0;
const float BROAD_NOISE_SIZE = 700.0;
const float FINE_NOISE_SIZE = 53.0;

// The most that noise moves the borders between layers, in metres of height.
const float HEIGHT_NOISE = 160.0;
// The most that noise moves the borders between layers, in slope.
const float SLOPE_NOISE = 0.06;
// The most that noise changes the grass's red, green and blue, as a share.
const vec3 GRASS_NOISE = vec3(0.7, 0.35, 0.2);
const vec3 SNOW_COLOR = vec3(0.95);

// Rock, projected along all three axes. The triplanar example explains how.
vec3 rockColor(vec3 p, vec3 normal) {
    vec3 planes = max(abs(normal) - 0.2, 0.0);
    planes /= planes.x + planes.y + planes.z;
    return texture(uRock, p.zy / ROCK_SIZE).rgb * planes.x
         + texture(uRock, p.xz / ROCK_SIZE).rgb * planes.y
         + texture(uRock, p.xy / ROCK_SIZE).rgb * planes.z;
}

// The ground's own colour at the position `p`.
vec3 groundAlbedo(vec3 p, vec3 normal) {
    vec3 noise = texture(uVariation, p.xz / BROAD_NOISE_SIZE).rgb
               + texture(uVariation, p.xz / FINE_NOISE_SIZE).gbr - 1.0;
    float height = p.y + noise.r * HEIGHT_NOISE;
    float slope = 1.0 - normal.y + noise.g * SLOPE_NOISE;

    // How far each layer covers the layers before it. Heights are in metres.
    float scree = smoothstep(480.0, 600.0, height);
    float rock = smoothstep(0.2, 0.28, slope);
    float snow = smoothstep(650.0, 720.0, height) * (1.0 - smoothstep(0.3, 0.4, slope));
    float aboveBeach = smoothstep(100.2, 100.8, p.y);

    vec3 albedo = texture(uGrass, p.xz / GRASS_SIZE).rgb * (1.05 + noise.b * GRASS_NOISE);
    albedo = mix(albedo, texture(uScree, p.xz / SCREE_SIZE).rgb, scree);
    albedo = mix(albedo, rockColor(p, normal) * 0.9, rock);
    albedo = mix(albedo, SNOW_COLOR, snow);
    return mix(texture(uSand, p.xz / SAND_SIZE).rgb, albedo, aboveBeach);
}

// The ground's colour at the position `p`: lit, but not yet hazed.
vec3 groundColor(vec3 p) {
    vec4 surface = surfaceAt(p);
    return lit(groundAlbedo(p, surface.xyz), surface.xyz, surface.w);
}
