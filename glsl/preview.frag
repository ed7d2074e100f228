// A texel of a page's preview: the terrain's material without the layers' maps, as the page would look from far away.
//
// Baking every page again takes many frames, but all previews can be drawn in one. So while a material or the light
// is changing, terrain.frag corrects each old page by the difference between an old and a new preview.

#define PREVIEW
#include "material.glsl"

// A few samples of the ground under each page.
// r and g: the high and the low byte of the height, as a share of the tile's range. b and a: the normal's x and z.
uniform highp sampler2D uGround;

in vec2 vSource;   // the place in uGround
in vec4 vGround;   // x and z: the local position. y: the tile's lowest height. w: the tile's range of heights.
in vec3 vEye;      // the local place of the eye that the page is for
out vec4 oColor;   // see LitGround.color

const vec2 BYTE_WEIGHTS = vec2(256.0, 1.0) / 257.0; // joins a high and a low byte into one number from 0 to 1

void main() {
    vec4 ground = texture(uGround, vSource);
    vec3 position = vGround.xyz + vec3(0.0, dot(ground.rg, BYTE_WEIGHTS) * vGround.w, 0.0);
    oColor = shadeGround(position, ground.ba, distance(position, vEye)).color;
}
