// The shadows of hills, trees, rocks, models and clouds, for objects that may be anywhere. Positions are relative to the eye.
// src/render/shadows_for_host.rs fills the one texture that holds them all.
//
// Hosts' shaders get this file through host.glsl, which explains why its constants stand inside functions.

// The first rows hold shadow maps of the trees, rocks and models around the eye. r: the nearness to the sun at which a
// ray first meets one of them. g: the share of the sun that passes all of them.
// The rows after those cover the terrain. r: the height below which hills hide the sun's lower edge. g: the height
// below which they hide its upper edge too. The ground's own light map cannot serve, since an object's top may reach
// out of a shadow that its foot stands in.
uniform highp sampler2D uShadowMaps;
// x: the strength of the shadows, from 0 to 1. y: the texels along a side of the hills' part. z: that part's first row.
uniform vec3 uShadows;
// Three rows of a matrix. They take a position to a column of the hills' part, to a height, and to a row of that part.
uniform vec4 uShadowRows[3];
// Turns a position so that x and y run across the sun's rays, and z is its nearness to the sun.
uniform mat3 uToSunSpace;
// Two rows for each shadow map, finest first. The first row, xyz: the middle of the ball that the map serves, turned
// like a position. w: the ball's radius, or 0 for no map. The second row, xy: the map's first column and row.
uniform vec4 uOccluderMaps[10];
// Where the red of uShadowMaps holds the density of the clouds. xy: the first column and row. zw: the size.
uniform vec4 uCloudMap;
// The next three are as in passing_shade.glsl.
uniform vec4 uCloudU;
uniform vec4 uCloudV;
uniform vec3 uCloudShadow;

// The share of the sun that passes the hills.
float sunPastHills(vec3 position) {
    vec4 point = vec4(position, 1.0);
    vec2 place = vec2(dot(uShadowRows[0], point), dot(uShadowRows[2], point));
    if (place != clamp(place, 0.0, uShadows.y)) return 1.0;
    // The four texels are blended here, since not every driver filters floats.
    vec2 within = clamp(place - 0.5, 0.0, max(uShadows.y - 1.001, 0.0));
    ivec2 first = ivec2(within) + ivec2(0, int(uShadows.z));
    vec2 share = fract(within);
    vec2 tops = mix(
        mix(texelFetch(uShadowMaps, first, 0).rg, texelFetch(uShadowMaps, first + ivec2(1, 0), 0).rg, share.x),
        mix(texelFetch(uShadowMaps, first + ivec2(0, 1), 0).rg, texelFetch(uShadowMaps, first + 1, 0).rg, share.x),
        share.y);
    return smoothstep(0.0, 1.0, (dot(uShadowRows[1], point) - tops.y) / max(tops.x - tops.y, 1e-6));
}

// The share of the sun that one texel of a shadow map lets through to this `nearness`.
float sunPastTexel(ivec2 texel, float nearness) {
    vec2 met = texelFetch(uShadowMaps, texel, 0).rg;
    return met.x > nearness ? met.y : 1.0;
}

// The share of the sun that passes the trees, rocks and models.
float sunPastOccluders(vec3 position) {
    const int MAP_LEVELS = 5;       // the shadow maps
    const int MAP_SIDE = 128;       // the texels along a side of each
    const float USED_RADIUS = 0.97; // the share of its ball that a map serves, which leaves room for filtering
    const float DEPTH_BIAS = 1.5;   // in texels; with less, a floor would shade what lies on it
    vec3 point = uToSunSpace * position;
    vec4 ball = vec4(0.0);
    vec2 corner = vec2(0.0);
    for (int level = MAP_LEVELS - 1; level >= 0; level--) {
        vec4 own = uOccluderMaps[2 * level];
        if (distance(point, own.xyz) < own.w * USED_RADIUS) {
            ball = own;
            corner = uOccluderMaps[2 * level + 1].xy;
        }
    }
    if (ball.w == 0.0) return 1.0;
    float texelWidth = 2.0 * ball.w / float(MAP_SIDE);
    vec2 place = corner + (point.xy - ball.xy + ball.w) / texelWidth - 0.5;
    float nearness = point.z - ball.z + texelWidth * DEPTH_BIAS;
    ivec2 first = ivec2(place);
    vec2 share = fract(place);
    return mix(
        mix(sunPastTexel(first, nearness), sunPastTexel(first + ivec2(1, 0), nearness), share.x),
        mix(sunPastTexel(first + ivec2(0, 1), nearness), sunPastTexel(first + 1, nearness), share.x),
        share.y);
}

// The density of the clouds at a whole column and row of their map, which repeats.
float cloudDensityAt(vec2 texel) {
    return texelFetch(uShadowMaps, ivec2(uCloudMap.xy + mod(texel + 0.5, uCloudMap.zw)), 0).r;
}

// The share of the sun that passes the clouds.
float sunPastClouds(vec3 position) {
    if (uCloudShadow.z == 0.0) return 1.0;
    vec4 point = vec4(position, 1.0);
    vec2 place = vec2(dot(uCloudU, point), dot(uCloudV, point)) * uCloudMap.zw - 0.5;
    vec2 first = floor(place);
    vec2 share = place - first;
    float density = mix(
        mix(cloudDensityAt(first), cloudDensityAt(first + vec2(1.0, 0.0)), share.x),
        mix(cloudDensityAt(first + vec2(0.0, 1.0)), cloudDensityAt(first + 1.0), share.x),
        share.y);
    return 1.0 - uCloudShadow.z * smoothstep(0.0, 1.0, (density - uCloudShadow.x) * uCloudShadow.y);
}

// The share of the sun that passes all that stands still.
float fixedSunlight(vec3 position) {
    if (uShadows.x == 0.0) return 1.0;
    return mix(1.0, sunPastHills(position) * sunPastOccluders(position), uShadows.x);
}
