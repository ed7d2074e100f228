// The air in front of the sky, for the vertices of a dome. Its pixels take the air from air_pixel.glsl.
//
// The sky's own colours stand for a thin haze already. With the option THICK_HAZE, what is more than that hides them.

#include "air_vertex.glsl"

// x: the optical depth, from the eye straight up, of the haze that hides the sky. y: how far land can be seen.
uniform vec2 uSkyAir;

// `direction` is that of the view, and `up` the sine of its elevation above the horizon, from 0 to 1.
void passOnAirOfSky(vec3 direction, float up) {
#ifdef THICK_HAZE
    vHaze = hazeOfClarity(exp(-uSkyAir.x / max(up, 1e-6)), direction);
#else
    vHaze = vec4(0.0, 0.0, 0.0, 1.0);
#endif
#ifdef MIST
    // The mist ends where the land does, so that its top meets the sky at the dome's horizon.
    vMistPosition = direction * uSkyAir.y;
#endif
}
