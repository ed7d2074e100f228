// The dark, glossy band that waves leave along a shore. affinity.glsl must come first.

uniform float wetShore;         // how high above the water the ground is wet
uniform vec4 uShoreHeightPlane; // a copy of uHeightPlane, for after the material's loops
uniform vec4 uShoreNoiseFrame;  // to the look-up in uVariation that frays the band

const float WET_DARKENING = 0.3;  // the share of its colour that wet ground loses
const float WET_FRAYING = 1.6;    // the range over which noise moves the top, in heights of the band; under 2
const float DRYING = 0.6;         // the share of the band's height at which the ground starts to dry
const float WET_DEPTH = 4.0;      // the band fades into the bed's own colour over this depth, in heights of the band
const float GLOSS_DEPTH = 0.15;   // the same for its gloss, since a bed under water has no highlight

// x: the factor on the ground's colour at a position. y: the least gloss that the ground has there.
vec2 wetShoreAt(vec3 position) {
    float height = dot(uShoreHeightPlane.xyz, position) + uShoreHeightPlane.w;
    float inBand = (height - waterLevelAt(position)) / wetShore;
    float noise = texture(uVariation, position.xz * uShoreNoiseFrame.xy + uShoreNoiseFrame.zw).r - 0.5;
    // The noise has no say at the water's edge, which is always wet.
    float wetness = 1.0 - smoothstep(DRYING, 1.0, inBand / (1.0 + noise * WET_FRAYING));
    vec2 fromBed = clamp(1.0 + inBand / vec2(WET_DEPTH, GLOSS_DEPTH), 0.0, 1.0);
    return vec2(1.0 - WET_DARKENING * wetness * fromBed.x, wetness * fromBed.y);
}
