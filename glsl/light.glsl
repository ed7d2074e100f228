// Sun and sky light. src/world/lighting.rs holds the same formula for the CPU.

uniform vec3 uSunColor;
uniform vec3 uAmbientColor;
uniform vec2 uLightModel; // 1 to add light linearly, the brightest light

// `sun` is the cosine to the sun times how much of it shows; `sky` is how much of the sky shows.
vec3 lightFrom(float sun, float sky) {
    vec3 ambient = uAmbientColor * sky;
    // Colours are gamma-encoded; squares stand in for linear values.
    vec3 physical = sqrt(ambient * ambient + uSunColor * uSunColor * sun);
    return min(mix(ambient + uSunColor * sun, physical, uLightModel.x), vec3(uLightModel.y));
}

// Rolls highlights off, so that sunlit snow keeps its shape.
vec3 softenHighlights(vec3 color) {
    vec3 over = max(color - 0.8, 0.0) * uLightModel.x;
    return color - over * over / (over + 0.2);
}
