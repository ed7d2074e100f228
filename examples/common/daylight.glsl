// The land's normals and shadows, sunlight and haze. `Land::set_daylight` sets the uniforms.

uniform sampler2D uSurface;
uniform vec3 uEye;
uniform vec3 uToSun;

// The land spans 0 to this many metres along x and z.
const float LAND_SIZE = 4096.0;
// The light on a surface that faces the sun.
const vec3 SUNLIGHT = vec3(2.6, 2.25, 1.7);
// The light that the sky gives level ground.
const vec3 SKYLIGHT = vec3(0.42, 0.54, 0.80);
// The sky's colour at the horizon.
const vec3 HAZE_COLOR = vec3(0.74, 0.82, 0.91);
// Haze before the land is darker and bluer than the horizon, by these factors.
const vec3 LAND_HAZE_TINT = vec3(0.86, 0.92, 1.0);
// The share of the light that each metre of air replaces with haze.
const float HAZE_DENSITY = 0.00008;

// The ground's unit normal, and in w how much of the sun shows past the hills.
vec4 surfaceAt(vec3 position) {
    vec2 samples = vec2(textureSize(uSurface, 0));
    vec4 texel = texture(uSurface, (position.xz / LAND_SIZE * (samples - 1.0) + 0.5) / samples);
    return vec4(normalize(texel.xyz * 255.0 - 128.0), texel.w);
}

// A surface's colour in daylight. `sun` is the share of the sun that reaches the surface.
vec3 lit(vec3 albedo, vec3 normal, float sun) {
    // A wall sees less of the sky than level ground does.
    float skyShare = 0.65 + 0.35 * normal.y;
    vec3 light = SUNLIGHT * max(dot(normal, uToSun), 0.0) * sun + SKYLIGHT * skyShare;
    // The square and the root stand in for sRGB; the exponential keeps sunlit snow from burning out.
    return sqrt(1.0 - exp(-albedo * albedo * light));
}

// A colour at `position`, as the eye sees it through the air between.
vec3 hazed(vec3 color, vec3 position) {
    return mix(HAZE_COLOR * LAND_HAZE_TINT, color, exp(-distance(position, uEye) * HAZE_DENSITY));
}
