// Adds the light of the sun and of the sky. The ground and all that stands on it share this, so that they match.
// src/world/light/lighting.rs holds the same formula for the CPU.
//
// Hosts' shaders get this file through host.glsl, which explains why its constants stand inside functions.

uniform vec3 uSunColor;     // the sun's light on a face that is turned straight to it
uniform vec3 uAmbientColor; // the sky's light on level, open ground
// x: 1 to add the two as real light adds, and 0 to add their gamma-encoded values. y: the limit of the sum.
uniform vec2 uLightModel;

// The sky's light on a face. A tilted face sees another part of the sky, which is brighter towards the sun.
// The dot product of `skyGradient` with the normal's departure from `up` is the share of light that the face gains.
vec3 skyLightOn(vec3 normal, vec3 up, vec3 skyGradient) {
    return uAmbientColor * max(1.0 + dot(skyGradient, normal - up), 0.0);
}

// The light that multiplies a colour. `sun` is the cosine to the sun, times the share of the sun that shows.
// `ambient` is all other light.
vec3 lightFrom(float sun, vec3 ambient) {
    // Colours are gamma-encoded; squares stand in for linear values.
    vec3 physical = sqrt(ambient * ambient + uSunColor * uSunColor * sun);
    return min(mix(ambient + uSunColor * sun, physical, uLightModel.x), vec3(uLightModel.y));
}

// The light on a face that sees the share `sky` of the sky, and gets no other ambient light.
vec3 lightFrom(float sun, float sky) {
    return lightFrom(sun, uAmbientColor * sky);
}

// Rolls highlights off, so that sunlit snow keeps its shape. Does nothing unless light adds as real light does.
vec3 softenHighlights(vec3 color) {
    const float KNEE = 0.8;     // where the roll-off starts; lower keeps more shape, and dulls what is bright
    const float HEADROOM = 0.2; // how far above the knee the brightest colours end
    vec3 over = max(color - KNEE, 0.0) * uLightModel.x;
    return color - over * over / (over + HEADROOM);
}
