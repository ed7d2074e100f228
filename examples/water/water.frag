// Blends reflection and refraction by Fresnel's law, through drifting ripples.

// The include declares uEye, and uToSun, a unit vector towards the sun.
// `hazed` is your fog, and `surfaceAt().w` the share of the sun that passes the hills.
#include "../common/daylight.glsl"
#include "murk.glsl"

uniform sampler2D uReflection;
uniform sampler2D uRefraction;
uniform sampler2D uRefractionDepth;
uniform sampler2D uRipples;
uniform float uNear; // the distance to the near plane
uniform float uFar;  // the distance to the far plane
uniform float uTime;
uniform bool uPlain;

// How many metres one repeat of the ripple map spans.
const float WAVE_LENGTH = 9.0;
// How many times larger the second look-up of the ripple map is. A whole number would make the repeats line up.
const float SWELL_FACTOR = 3.1;
// The greatest shift of a look-up in the reflection, as a share of the picture.
const float WAVE_HEIGHT = 0.05;
// How fast the shift fades with distance: to a half at 1 / SHIFT_FALLOFF metres.
const float SHIFT_FALLOFF = 0.02;
// The steepest ripple's rise over its run.
const float WAVE_SLOPE = 0.25;
// How fast the ripples drift along x and z, in metres a second.
const vec2 WIND = vec2(0.3, 0.15);
// The share of the reflection when looking straight down.
const float LEAST_REFLECTION = 0.04;
// More makes the sun's glints smaller.
const float GLINT_EXPONENT = 600.0;
// The most water that dims the bed, as a multiple of the depth. Real rays bend down as they enter.
const float LONGEST_PATH = 4.0;
// The surface fades in over this depth of water, in metres.
const float SHORE_DEPTH = 0.25;
// The lake's colour with the technique off.
const vec3 PLAIN_COLOR = vec3(0.13, 0.33, 0.48);

in vec3 vPosition;
in vec4 vClip;
out vec4 oColor;

// A depth-buffer value as a distance along the view's axis, which is what clip w is.
float linearDepth(float depth) {
    return uNear * uFar / (uFar - depth * (uFar - uNear));
}

void main() {
    if (uPlain) {
        oColor = vec4(hazed(PLAIN_COLOR, vPosition), 1.0);
        return;
    }
    float range = distance(vPosition, uEye);
    vec3 ray = (vPosition - uEye) / range;
    bool fromBelow = ray.y > 0.0;

    // Divide here, not per vertex. There is no flip of y: a GL framebuffer's first row is its bottom one.
    vec2 uv = vClip.xy / vClip.w * 0.5 + 0.5;

    // How far the ray goes on beyond the surface, and how deep it gets.
    float beyond = max(linearDepth(texture(uRefractionDepth, uv).r) / vClip.w - 1.0, 0.0) * range;
    float depth = beyond * abs(ray.y);

    // Two look-ups that drift apart, so that the pattern changes rather than slides.
    vec2 drift = WIND * uTime;
    vec2 ripple = texture(uRipples, (vPosition.xz - drift) / WAVE_LENGTH).rg
                + texture(uRipples, (vPosition.zx + drift) / (WAVE_LENGTH * SWELL_FACTOR)).gr - 1.0;
    vec3 normal = normalize(vec3(ripple.x * WAVE_SLOPE, fromBelow ? -1.0 : 1.0, ripple.y * WAVE_SLOPE));

    // The shift fades in the shallows, where it would fetch dry land, and with distance.
    vec2 shift = ripple * WAVE_HEIGHT * min(depth, 1.0) / (1.0 + range * SHIFT_FALLOFF);
    vec3 reflected = texture(uReflection, uv + shift).rgb;
    vec3 refracted = texture(uRefraction, uv - shift * 0.5).rgb;

    float cosine = abs(dot(ray, normal));
    if (fromBelow) {
        // Past the critical angle, whose cosine is 0.66, the surface is a perfect mirror.
        vec3 window = throughWater(refracted, range);
        oColor = vec4(mix(reflected, window, smoothstep(0.6, 0.72, cosine)), 1.0);
        return;
    }

    // Schlick's approximation. Its fifth power looks like a third on gamma-encoded colours.
    float fresnel = mix(LEAST_REFLECTION, 1.0, pow(max(1.0 - cosine, 0.0), 3.0));
    float glint = pow(max(dot(reflect(ray, normal), uToSun), 0.0), GLINT_EXPONENT) * surfaceAt(vPosition).w;
    vec3 color = mix(throughWater(refracted, min(beyond, depth * LONGEST_PATH)), reflected, fresnel) + glint;

    // At the shore the water thins to nothing, which hides the line where it meets the land.
    oColor = vec4(mix(refracted, color, smoothstep(0.0, SHORE_DEPTH, depth)), 1.0);
}
