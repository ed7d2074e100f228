// How blurred the scene is at a place in the picture: 0 sharp, 1 fully blurred.

uniform highp sampler2D uDepth;
uniform vec2 uDepthToRange; // 1 / distance = x + y * depth
uniform vec2 uBlurRange;    // start, 1 / width

float blurAt(vec2 uv) {
    float range = 1.0 / max(uDepthToRange.x + uDepthToRange.y * texture(uDepth, uv).r, 1e-12);
    return clamp((range - uBlurRange.x) * uBlurRange.y, 0.0, 1.0);
}
