// The landscape's light, shadows and haze, for a host program's own objects. Positions are relative to the eye.
//
// HostShader::glsl hands out this file with all that it includes. Names that start with "corrie" are for the host
// to call. Uniforms and other functions get a prefix, so that they cannot clash with the host's names. A global
// constant would get no prefix, so the included files keep their constants inside functions.

// A host compiles this text once, for scenes with mist and without.
#define MIST

#include "haze.glsl"
#include "object_light.glsl"
#include "shadows_for_host.glsl"

// The share of the sun that reaches `position`.
float corrieSunlight(vec3 position) {
    return fixedSunlight(position) * sunPastClouds(position);
}

// The colour of a matt surface under the sun and the sky, before haze.
vec3 corrieLight(vec3 color, vec3 position, vec3 normal) {
    return objectLight(color, normal, corrieSunlight(position), vec2(1.0));
}

// A lit colour at `position`, as the eye sees it through the haze and the mist.
vec3 corrieHaze(vec3 color, vec3 position) {
    vec4 air = hazeAt(position);
    return color * air.a + air.rgb;
}
