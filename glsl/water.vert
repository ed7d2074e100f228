// The water's surface: the triangles of the ground below it, lifted to its level.

#include "clip.glsl"
#include "haze.glsl"

uniform vec4 uRippleFrames[2]; // a position's xz to each look-up in the ripple map: scale, offset

in vec4 aPosition; // w is the depth of water, negative on the shore
out vec4 vPosition;
out vec4 vRipples;
out vec4 vHaze;

void main() {
    vPosition = aPosition;
    vRipples.xy = aPosition.xz * uRippleFrames[0].xy + uRippleFrames[0].zw;
    vRipples.zw = aPosition.zx * uRippleFrames[1].xy + uRippleFrames[1].zw;
    vHaze = hazeAt(aPosition.xyz);
    projectAndClip(aPosition.xyz);
}
