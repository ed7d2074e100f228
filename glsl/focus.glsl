// How blurred the scene is to be at a place in the picture, going by the depth buffer.

uniform highp sampler2D uDepth; // the scene's depth buffer
uniform vec2 uDepthToRange;     // undoes the projection: 1 / distance = x + y * depth
uniform vec2 uBlurRange;        // x: the distance at which the blur starts. y: 1 / the width over which it grows.

// From 0, sharp, to 1, fully blurred.
float blurAt(vec2 uv) {
    float range = 1.0 / max(uDepthToRange.x + uDepthToRange.y * texture(uDepth, uv).r, 1e-12);
    return clamp((range - uBlurRange.x) * uBlurRange.y, 0.0, 1.0);
}
