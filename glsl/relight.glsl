// Changes the sunlight on ground that is lit already: takes some away for passing shade, and adds the sun's highlight.
//
// Lit ground is a colour, and in alpha its *shade ratio*: the share of that colour which the sky alone would give it.
// So the ratio is 1 where no sun shines, and ground in a hill's shadow cannot darken again.
// One ratio has to serve three channels. It is that of the channel in which the sun outshines the sky the most.
//
// The highlight is after Walter et al., "Microfacet Models for Refraction through Rough Surfaces" (2007), with the
// visibility term of Kelemen and Szirmay-Kalos (2001), and Schlick's approximation of the Fresnel term (1994).

// rgb: how far the sun outshines the sky in each channel, as a share of how far it does in the ratio's own channel.
// a: 1 where light adds as real light does, and 0 where its gamma-encoded values add.
uniform vec4 uSunOverSky;

const float LEAST_LIGHT = 1e-5; // keeps ground that gets no light at all from dividing 0 by 0

// The sky's share of the light on ground with this shade `ratio`. Squares stand in for linear values, as in light.glsl.
float skyShare(float ratio) {
    return mix(ratio, ratio * ratio, uSunOverSky.a);
}

// The colour of lit ground, when only the share `sunlight` of the sun is left.
vec3 withSunlight(vec4 ground, float sunlight) {
    float ofSky = skyShare(ground.a);
    vec3 ofSun = (1.0 - ofSky) * uSunOverSky.rgb;
    vec3 left = (ofSky + LEAST_LIGHT + ofSun * sunlight) / (ofSky + LEAST_LIGHT + ofSun);
    return ground.rgb * mix(left, sqrt(left), uSunOverSky.a);
}

#ifdef GLOSS
uniform vec4 uHighlightSun;   // xyz: the direction to the sun. w: how far the sky outshines it in the ratio's channel.
uniform vec3 uHighlightColor; // the sun's colour, times its brightest channel

const float DULL_ROUGHNESS = 0.35; // the width of the highlight of nearly matt ground, in radians
const float WET_ROUGHNESS = 0.11;  // the width of the highlight at a gloss of 1; less sparkles, and flickers
const float REFLECTANCE = 0.05;    // the share of light that glossy ground mirrors when it is seen square on
const float MOST_MIRRORED = 2.2;   // the limit of the highlight; more burns the relief out under a low sun

// The cosine at which the sun shines on ground with this shade `ratio`, times the share of the sun that shows.
// A page has this at every texel, so it gives a highlight the detail that the normals of a small gloss page lack.
float sunOn(float ratio) {
    float ofSky = skyShare(ratio);
    return min((1.0 - ofSky) * uHighlightSun.w / (ofSky + LEAST_LIGHT), 1.0);
}

// Adds the sun's highlight to a `color` at a `position` that is relative to the eye.
// The xyz of `surface` is the normal in the world, of any length, and its w is the gloss. `sun` is from sunOn.
vec3 withHighlight(vec3 color, vec4 surface, vec3 position, float sun) {
    vec3 halfway = uHighlightSun.xyz - normalize(position);
    float halfwaySquared = max(dot(halfway, halfway), 1e-4);
    float facing = max(dot(surface.xyz, halfway), 0.0);
    float cosineSquared = facing * facing / max(dot(surface.xyz, surface.xyz) * halfwaySquared, 1e-8);

    float roughness = mix(DULL_ROUGHNESS, WET_ROUGHNESS, surface.w);
    float peak = roughness / (1.0 - cosineSquared * (1.0 - roughness * roughness));
    float grazing = 1.0 - 0.5 * sqrt(halfwaySquared);
    float grazingSquared = grazing * grazing;
    float fresnel = mix(REFLECTANCE, 1.0, grazingSquared * grazingSquared * grazing);
    float mirrored = peak * peak * fresnel / halfwaySquared;

    // The highlight takes the colour towards white, and never past it.
    vec3 highlight = uHighlightColor * (mirrored / (1.0 + mirrored / MOST_MIRRORED) * surface.w * sun);
    return (color + highlight) / (1.0 + highlight);
}
#endif
