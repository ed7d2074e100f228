// An equirectangular picture, which fades into the colour of fully hazed land at the horizon.

uniform sampler2D uPanorama;
uniform vec3 uPanoramaFrame; // its turn as a share of its width, the mipmap to read, half a texel of that
uniform vec3 uLowTint;       // what the time of day does near the horizon, and overhead
uniform vec3 uHighTint;

in vec3 vOnDome;
in vec3 vHorizon;
out vec4 oColor;

const float PI = 3.14159265;
const float HAZE_TOP = 0.05; // the sine of the elevation at which the picture is clear

void main() {
    vec3 direction = normalize(vOnDome);
    float bearing = atan(direction.x, abs(direction.z) < 1e-6 ? 1e-6 : -direction.z);
    vec2 uv = vec2(0.5 + bearing / (2.0 * PI) + uPanoramaFrame.x, max(acos(direction.y) / PI, uPanoramaFrame.z));
    // The mipmap is given, since derivatives jump where the picture wraps and would draw a seam.
    vec3 color = textureLod(uPanorama, uv, uPanoramaFrame.y).rgb * mix(uLowTint, uHighTint, sqrt(max(direction.y, 0.0)));
    oColor = vec4(mix(vHorizon, color, smoothstep(0.0, HAZE_TOP, direction.y)), 1.0);
}
