// Copies the drawn scene to the frame's target, which may have another size.
// With the option BLUR it mixes in the blurred picture by distance. With FXAA it smooths edges, for which the target
// must have the scene's size. With DEPTH it also copies the depth, so that a host can go on drawing into the scene.

#ifdef BLUR
#include "focus.glsl"
uniform sampler2D uBlurred;  // the result of blur.frag: a colour that is premultiplied by its alpha
uniform float uBlurStrength; // the share of the blurred picture in the far distance, from 0 to 1
#elif defined(DEPTH)
uniform highp sampler2D uDepth; // the scene's depth buffer
#endif
#ifdef FXAA
#include "fxaa.glsl"
uniform vec2 uPixel; // the size of one of the scene's pixels in `vUv`
#endif
uniform sampler2D uSource; // the scene's colours

in vec2 vUv;     // the place in the picture, from 0 to 1
out vec4 oColor; // opaque

const float TRUST_RATE = 4.0; // 1 / the alpha below which the blurred colour is faded out

void main() {
#ifdef FXAA
    vec3 color = fxaa(uSource, vUv, uPixel);
#else
    vec3 color = texture(uSource, vUv).rgb;
#endif
#ifdef BLUR
    vec4 blurred = texture(uBlurred, vUv);
    // Eight bits cannot hold a colour that is premultiplied by almost nothing, so such a colour counts less.
    float trust = min(blurred.a * TRUST_RATE, 1.0);
    color = mix(color, blurred.rgb / max(blurred.a, 1e-3), blurAt(vUv) * uBlurStrength * trust);
#endif
    oColor = vec4(color, 1.0);
#ifdef DEPTH
    gl_FragDepth = texture(uDepth, vUv).r;
#endif
}
