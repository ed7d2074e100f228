// One fetch, from whichever side the page was baked.

#include "../common/daylight.glsl"

uniform sampler2D uAtlas;
uniform float uTilt; // only for inspecting
uniform bool uInspect;

// Inspecting draws a chessboard whose squares are this many texels wide.
const float SQUARE_SIDE = 8.0;
const vec3 MAP_COLOR = vec3(0.3, 0.6, 0.9);
const vec3 TILTED_COLOR = vec3(0.9, 0.3, 0.2);

in vec3 vPosition;
in vec2 vTexel;
out vec4 oColor;

void main() {
    vec3 color = texture(uAtlas, vTexel / vec2(textureSize(uAtlas, 0))).rgb;
    if (uInspect) {
        ivec2 square = ivec2(vTexel / SQUARE_SIDE);
        float shade = (square.x + square.y) % 2 == 0 ? 1.0 : 0.6;
        color = mix(MAP_COLOR, TILTED_COLOR, uTilt) * shade;
    }
    oColor = vec4(hazed(color, vPosition), 1.0);
}
