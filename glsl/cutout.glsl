// Cuts foliage out of its quads, and fades it without blending or sorting.
//
// With the option FADES, a fade drops a pattern of pixels. With MULTISAMPLED, the edges of the cut are smooth.
//
// After Golus, "Anti-aliased Alpha Test: The Esoteric Alpha To Coverage" (2017), with the noise of Jimenez, "Next
// Generation Post Processing in Call of Duty: Advanced Warfare" (2014).

const float CUT_ALPHA = 0.5; // texels with less alpha are cut away

// Discards the pixel if it is cut away or faded out. Otherwise returns its coverage, to be written as alpha.
//
// A `fade` from 0 to 1 keeps that share of the pixels. A `fade` from 0 to -1 keeps as many, but counted from the
// other end of the pattern. A tree's mesh and its impostor thus split the pixels between them.
float cutOut(float alpha, float fade) {
#ifdef FADES
    // Jimenez's interleaved gradient noise.
    float noise = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
    bool faded = fade < 0.0 ? noise < 1.0 + fade : noise >= fade;
#else
    const bool faded = false;
#endif
#ifdef MULTISAMPLED
    // Alpha becomes coverage, with an edge that is one pixel wide however large the texels are.
    float coverage = clamp((alpha - CUT_ALPHA) / max(fwidth(alpha), 1e-4) + 0.5, 0.0, 1.0);
    if (faded || coverage <= 0.0) discard;
    return coverage;
#else
    if (faded || alpha < CUT_ALPHA) discard;
    return 1.0;
#endif
}
