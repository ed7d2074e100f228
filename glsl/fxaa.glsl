// Smooths the stair steps of a finished picture, with seven fetches and no branch.
//
// After Lottes, "FXAA" (2009), in its short form for consoles: four filtered fetches at a pixel's corners give the
// direction of an edge, and two more blur the pixel along it. FXAA blurs wherever contrast is high, which also
// smears rock and gravel. Here a pixel is blurred only if it stands out from the mean around it. An outline does,
// since it jumps from one pixel to the next. A filtered texture mostly does not, since it changes in ramps.

const mediump vec3 LUMA = vec3(0.299, 0.587, 0.114); // the weights of red, green and blue in a colour's brightness
const float SOFT_CONTRAST = 0.065;  // a pixel that differs from the mean by this share of it, or less, is left alone
const float HARD_CONTRAST = 0.15;   // a pixel that differs from the mean by this share of it is blurred in full
const float DARK_LUMA = 0.12;       // added to the mean in those shares, so that faint steps in shade do not count
const float SHORT_REACH = 0.75;     // how far the blur's fetches lie from the pixel, on a diagonal edge or a speck
const float LONG_REACH = 1.9;       // how far they lie on a level or upright edge, whose steps are long
const float SPECK_SLOPE = 0.5;      // with less slope than this multiple of its contrast, a pixel is a speck
const float BLUR_SHARE = 0.6;       // the share of the blur's two fetches in a fully blurred pixel
const float TINY = 1e-4;            // far less than one level of 255; keeps divisors above 0

mediump float lumaAt(sampler2D picture, vec2 uv) {
    return dot(texture(picture, uv).rgb, LUMA);
}

// The smoothed colour of the pixel whose centre is at `uv`. `pixel` is the size of a pixel in `uv`. The picture must
// be filtered linearly.
mediump vec3 fxaa(sampler2D picture, vec2 uv, vec2 pixel) {
    mediump vec3 color = texture(picture, uv).rgb;
    // Each corner's fetch is the mean of four pixels.
    mediump float lowerLeft = lumaAt(picture, uv + pixel * vec2(-0.5, -0.5));
    mediump float lowerRight = lumaAt(picture, uv + pixel * vec2(0.5, -0.5));
    mediump float upperLeft = lumaAt(picture, uv + pixel * vec2(-0.5, 0.5));
    mediump float upperRight = lumaAt(picture, uv + pixel * vec2(0.5, 0.5));

    float mean = 0.25 * (lowerLeft + lowerRight + upperLeft + upperRight);
    float contrast = abs(dot(color, LUMA) - mean);
    float hardness = (contrast / (mean + DARK_LUMA) - SOFT_CONTRAST) / (HARD_CONTRAST - SOFT_CONTRAST);

    // Sobel's gradient. A lone pixel has none, and TINY gives it a direction to be blurred in.
    float rising = upperRight - lowerLeft;
    float falling = lowerRight - upperLeft;
    vec2 gradient = 0.5 * vec2(rising + falling, rising - falling) + TINY;
    float slope = max(length(gradient), TINY);
    vec2 along = vec2(-gradient.y, gradient.x) / slope;

    // 1 for a level or upright edge, and 0 for a diagonal one.
    float straightness = abs(abs(along.x) - abs(along.y));
    // 0 for a speck such as a leaf, which a long blur would draw out into a streak.
    float edgeness = clamp(slope / (contrast + TINY) - SPECK_SLOPE, 0.0, 1.0);
    vec2 reach = along * pixel * mix(SHORT_REACH, LONG_REACH, straightness * edgeness);
    mediump vec3 blurred = 0.5 * (texture(picture, uv + reach).rgb + texture(picture, uv - reach).rgb);
    return mix(color, blurred, BLUR_SHARE * clamp(hardness, 0.0, 1.0));
}
