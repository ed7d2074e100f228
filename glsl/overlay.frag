// Blended over ground that is already drawn: its haze, or the lines of its mesh.

in vec4 vHaze;
out vec4 oColor;

void main() {
#ifdef LINES
    oColor = vec4(1.0, 1.0, 1.0, 0.6);
#else
    oColor = vec4(vHaze.rgb / max(1.0 - vHaze.a, 1e-4), 1.0 - vHaze.a);
#endif
}
