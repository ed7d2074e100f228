// Quads that the CPU has turned to the viewer and lit: grass clumps and distant trees.

#include "clip.glsl"
#include "haze.glsl"

in vec3 aPosition;
in vec2 aUv;
in vec4 aLight; // half the light, and the fade
out vec2 vUv;
flat out vec4 vLight;
flat out vec3 vAir;

void main() {
    vec4 haze = hazeAt(aPosition);
    vUv = aUv;
    vLight = vec4(aLight.rgb * 2.0 * haze.a, aLight.a);
    vAir = haze.rgb;
    projectAndClip(aPosition);
}
