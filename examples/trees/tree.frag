// Cuts out and lights meshes and billboards alike, so that the change between them shows little.

#include "../common/daylight.glsl"

uniform sampler2D uTexture; // on unit 0, the default
uniform vec3 uTint;

in vec3 vPosition;
in vec3 vNormal;
in vec2 vUv;
flat in float vSun;
out vec4 oColor;

void main() {
    vec4 texel = texture(uTexture, vUv);
    // Below a half, since mipmaps average thin twigs away.
    if (texel.a < 0.35) discard;
    oColor = vec4(hazed(lit(texel.rgb * uTint, normalize(vNormal), vSun), vPosition), 1.0);
}
