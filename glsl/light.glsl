// Sun and sky light. src/world/light/lighting.rs holds the same formula for the CPU.

uniform vec3 uSunColor;
uniform vec3 uAmbientColor;
uniform vec2 uLightModel; // 1 to add light linearly, the brightest light

// Level ground gets uAmbientColor. A face that turns sees another part of the sky, which is brighter towards the sun.
vec3 skyLightOn(vec3 normal, vec3 up, vec3 skyGradient) {
    return uAmbientColor * max(1.0 + dot(skyGradient, normal - up), 0.0);
}

// `sun` is the cosine to the sun times how much of it shows.
vec3 lightFrom(float sun, vec3 ambient) {
    // Colours are gamma-encoded; squares stand in for linear values.
    vec3 physical = sqrt(ambient * ambient + uSunColor * uSunColor * sun);
    return min(mix(ambient + uSunColor * sun, physical, uLightModel.x), vec3(uLightModel.y));
}

// `sky` is how much of the sky shows.
vec3 lightFrom(float sun, float sky) {
    return lightFrom(sun, uAmbientColor * sky);
}

// Rolls highlights off, so that sunlit snow keeps its shape.
vec3 softenHighlights(vec3 color) {
    const float KNEE = 0.8; // lower keeps more shape, and dulls what is bright
    const float HEADROOM = 0.2;
    vec3 over = max(color - KNEE, 0.0) * uLightModel.x;
    return color - over * over / (over + HEADROOM);
}
