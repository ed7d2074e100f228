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

// The colour of lit ground, when only the share `sunlight` of the sun is left.
vec3 withSunlight(vec4 ground, float sunlight) {
    const float LEAST_LIGHT = 1e-5; // keeps a channel that gets no light at all from dividing 0 by 0
    // Squares stand in for linear values, as in light.glsl.
    float ofSky = mix(ground.a, ground.a * ground.a, uSunOverSky.a);
    vec3 ofSun = (1.0 - ofSky) * uSunOverSky.rgb;
    vec3 left = (ofSky + LEAST_LIGHT + ofSun * sunlight) / (ofSky + LEAST_LIGHT + ofSun);
    return ground.rgb * mix(left, sqrt(left), uSunOverSky.a);
}

#ifdef GLOSS
uniform vec3 uHighlightSun;   // the direction to the sun
uniform vec3 uHighlightColor; // the square of the sun's colour

const float DULL_ROUGHNESS = 0.4;  // the width of the highlight of nearly matt ground, in radians
const float WET_ROUGHNESS = 0.14;  // the width of the highlight at a gloss of 1; less sparkles, and flickers
const float REFLECTANCE = 0.05;    // the share of light that glossy ground mirrors when it is seen square on
const float SUNLIT_COSINE = 1.5;   // takes the sun's share of a colour to about the cosine at which the sun shines

// Adds the sun's highlight to a `color` at a `position` that is relative to the eye.
// The xyz of `surface` is the normal in the world, of any length, and its w is the gloss.
// `sunShare` is the share of the colour that is the sun's. It is 0 in any shadow, and has all the relief's detail.
vec3 withHighlight(vec3 color, vec4 surface, vec3 position, float sunShare) {
    vec3 halfway = uHighlightSun - normalize(position);
    float halfwaySquared = max(dot(halfway, halfway), 1e-4);
    float facing = max(dot(surface.xyz, halfway), 0.0);
    float cosineSquared = facing * facing / max(dot(surface.xyz, surface.xyz) * halfwaySquared, 1e-8);

    float roughness = mix(DULL_ROUGHNESS, WET_ROUGHNESS, surface.w);
    float peak = roughness / (1.0 - cosineSquared * (1.0 - roughness * roughness));
    float grazing = 1.0 - 0.5 * sqrt(halfwaySquared);
    float grazingSquared = grazing * grazing;
    float fresnel = mix(REFLECTANCE, 1.0, grazingSquared * grazingSquared * grazing);
    float mirrored = peak * peak * fresnel / halfwaySquared * surface.w * sunShare * SUNLIT_COSINE;

    // The highlight takes the colour towards white, and never past it.
    vec3 highlight = uHighlightColor * mirrored;
    return sqrt((color * color + highlight) / (1.0 + highlight));
}
#endif
