// A Gaussian blur along one direction, whose radius grows with distance.

uniform sampler2D uColor;
uniform sampler2D uDepth;
uniform float uNear; // the distance to the near plane
uniform float uFar;  // the distance to the far plane
uniform float uBlurStart; // in metres
uniform float uBlurWidth; // in metres
uniform float uRadius; // in pixels, at full blur
uniform ivec2 uDirection;
uniform bool uInspect;

// How many pixels are read to each side of the centre.
const int TAPS = 6;
// The Gaussian's steepness. The outermost tap weighs exp(-FALLOFF) of the centre.
const float FALLOFF = 2.5;

out vec4 oColor;

// How blurred a pixel should be: 0 is sharp, and 1 fully blurred.
float blurAt(ivec2 pixel) {
    // The depth buffer is linear in 1 / distance: here, all past 50 m is above 0.99.
    float depth = texelFetch(uDepth, pixel, 0).r;
    float metres = uNear * uFar / (uFar - depth * (uFar - uNear));
    return clamp((metres - uBlurStart) / uBlurWidth, 0.0, 1.0);
}

void main() {
    ivec2 centre = ivec2(gl_FragCoord.xy);
    float blur = blurAt(centre);

    vec4 sum = vec4(0.0);
    for (int tap = -TAPS; tap <= TAPS; ++tap) {
        float along = float(tap) / float(TAPS);
        // Taps fall on whole pixels, so that colour and depth belong to the same surface.
        ivec2 pixel = centre + uDirection * int(round(along * blur * uRadius));
        pixel = clamp(pixel, ivec2(0), textureSize(uColor, 0) - 1);
        // A tap counts only as far as it is blurred itself, or a sharp ridge would bleed into the
        // distance behind it as a halo.
        // The centre always counts a little, so that the weights never sum to 0.
        float share = tap == 0 ? max(blur, 1e-4) : min(blurAt(pixel), blur);
        float weight = exp(-FALLOFF * along * along) * share;
        sum += weight * vec4(texelFetch(uColor, pixel, 0).rgb, 1.0);
    }
    oColor = vec4(uInspect ? vec3(blur) : sum.rgb / sum.a, 1.0);
}
