// The wind, which all plants share, so that one gust runs over grass and trees together.
// src/render/plants/wind.rs works its phases out.

// Phases, in cycles. xy: those of the long and of the short gusts at the eye. z: that of a slow sway.
// w: that of a quick flutter.
uniform vec4 uWind;

const float TAU = 6.2831853;

const vec3 WIND_DIRECTION = vec3(0.86, 0.0, 0.5); // where the wind blows to
// The cycles of each kind of gust for one unit along x, y and z. The two run at an angle, which breaks their fronts up.
const vec3 LONG_GUSTS = vec3(0.0141, 0.0, 0.0062);
const vec3 SHORT_GUSTS = vec3(0.021, 0.0, 0.037);
const float SHORT_GUSTS_SHARE = 0.35; // of the wind's strength

// The wind's strength from 0 to 1, at a position that is relative to the eye.
float gustAt(vec3 position) {
    vec2 waves = sin((uWind.xy + vec2(dot(position, LONG_GUSTS), dot(position, SHORT_GUSTS))) * TAU);
    float strength = 0.5 + 0.5 * mix(waves.x, waves.y, SHORT_GUSTS_SHARE);
    // Squaring leaves lulls between short gusts.
    return strength * strength;
}
