// Is blended over ground that is already drawn. It adds haze and mist, which a user's own shader knows nothing of.
// With the option LINES it draws the lines of the mesh instead.

#include "air_pixel.glsl"

out vec4 oColor; // for blending by alpha; not premultiplied

const vec4 LINE_COLOR = vec4(1.0, 1.0, 1.0, 0.6); // white, through which the ground still shows

void main() {
#ifdef LINES
    oColor = LINE_COLOR;
#else
    vec4 air = airAtPixel();
    oColor = vec4(air.rgb / max(1.0 - air.a, 1e-4), 1.0 - air.a);
#endif
}
