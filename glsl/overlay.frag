// Is blended over ground that is already drawn. It adds the haze, which a user's own shader knows nothing of.
// With the option LINES it draws the lines of the mesh instead.

in vec4 vHaze;   // rgb: what the air adds. a: the share of the colour that is left.
out vec4 oColor; // for blending by alpha; not premultiplied

const vec4 LINE_COLOR = vec4(1.0, 1.0, 1.0, 0.6); // white, through which the ground still shows

void main() {
#ifdef LINES
    oColor = LINE_COLOR;
#else
    oColor = vec4(vHaze.rgb / max(1.0 - vHaze.a, 1e-4), 1.0 - vHaze.a);
#endif
}
