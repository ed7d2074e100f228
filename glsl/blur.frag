// One pass of the distance blur, which works at half the picture's size.
//
// The first pass has the option GATHER. It reads the scene, and premultiplies each colour by how blurred it is to be.
// A sharp foreground therefore adds nothing, and cannot bleed into the distance. Later passes only spread the result.
//
// The taps are after Kawase, "Frame Buffer Postprocessing Effects in DOUBLE-S.T.E.A.L (Wreckless)" (2003).

#include "focus.glsl"

uniform sampler2D uSource; // the scene, or the result of the pass before
uniform vec2 uStep;        // from the pixel to each of four diagonal taps, in texture coordinates

in vec2 vUv;     // the place in the picture, from 0 to 1
out vec4 oColor; // rgb: the colour, premultiplied by a. a: how blurred the taps are, on average.

vec4 tap(vec2 uv) {
#ifdef GATHER
    // The tap moves to a texel's centre, so that colour and depth belong to the same surface.
    vec2 size = vec2(textureSize(uSource, 0));
    vec2 centre = (floor(uv * size) + 0.5) / size;
    return vec4(texture(uSource, centre).rgb, 1.0) * blurAt(centre);
#else
    return texture(uSource, uv);
#endif
}

void main() {
    vec2 across = vec2(uStep.x, -uStep.y);
    oColor = (tap(vUv - uStep) + tap(vUv + uStep) + tap(vUv - across) + tap(vUv + across)) * 0.25;
}
