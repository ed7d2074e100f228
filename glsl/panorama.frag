// A pixel of a sky that is one equirectangular picture. At the horizon the picture fades into the colour of fully
// hazed land, so that land and sky meet without a seam.

#include "air_pixel.glsl"

uniform sampler2D uPanorama; // the whole sky, with the zenith along the top
// x: how far the picture is turned, as a share of its width. y: the mipmap level to read.
// z: half the height of a texel of that level. Reading no higher keeps the bottom row from wrapping in at the zenith.
uniform vec3 uPanoramaFrame;
uniform vec3 uLowTint;  // what the time of day multiplies the picture by at the horizon
uniform vec3 uHighTint; // what the time of day multiplies the picture by overhead

in vec3 vOnDome;  // the direction in the picture, of any length
in vec3 vHorizon; // the colour of fully hazed land in this direction
out vec4 oColor;  // opaque

const float PI = 3.14159265;
const float HAZE_TOP = 0.05; // the sine of the elevation above which the picture is clear of haze

void main() {
    vec3 direction = normalize(vOnDome);
    // atan(0, 0) is undefined, and the zenith would ask for it.
    float bearing = atan(direction.x, abs(direction.z) < 1e-6 ? 1e-6 : -direction.z);
    vec2 uv = vec2(0.5 + bearing / (2.0 * PI) + uPanoramaFrame.x, max(acos(direction.y) / PI, uPanoramaFrame.z));
    // The mipmap is given, since derivatives jump where the picture wraps and would draw a seam.
    vec3 color = textureLod(uPanorama, uv, uPanoramaFrame.y).rgb * mix(uLowTint, uHighTint, sqrt(max(direction.y, 0.0)));
    color = mix(vHorizon, color, smoothstep(0.0, HAZE_TOP, direction.y));
#if defined(THICK_HAZE) || defined(MIST)
    color = throughAir(color);
#endif
    oColor = vec4(color, 1.0);
}
