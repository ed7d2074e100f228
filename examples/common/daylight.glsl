// The land's normals and shadows, sunlight and haze. `Land::set_daylight` sets the uniforms.

uniform sampler2D uSurface;
uniform vec3 uEye;
uniform vec3 uToSun;

const float LAND_SIZE = 4096.0;
const vec3 HAZE_COLOR = vec3(0.74, 0.82, 0.91);

// The ground's unit normal, and in w how much of the sun shows past the hills.
vec4 surfaceAt(vec3 position) {
    vec2 samples = vec2(textureSize(uSurface, 0));
    vec4 texel = texture(uSurface, (position.xz / LAND_SIZE * (samples - 1.0) + 0.5) / samples);
    return vec4(normalize(texel.xyz * 255.0 - 128.0), texel.w);
}

vec3 lit(vec3 albedo, vec3 normal, float sun) {
    vec3 light = vec3(2.6, 2.25, 1.7) * max(dot(normal, uToSun), 0.0) * sun
               + vec3(0.42, 0.54, 0.80) * (0.65 + 0.35 * normal.y);
    // The square and the root stand in for sRGB; the exponential keeps sunlit snow from burning out.
    return sqrt(1.0 - exp(-albedo * albedo * light));
}

vec3 hazed(vec3 color, vec3 position) {
    return mix(HAZE_COLOR * vec3(0.86, 0.92, 1.0), color, exp(-distance(position, uEye) * 0.00008));
}
