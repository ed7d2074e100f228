// Wraps a clump into the square around the camera, and stands it on the ground.

#include "../common/daylight.glsl"

uniform mat4 uViewProjection;
uniform sampler2D uHeights;
uniform float uRange; // the side of the square, in metres
uniform float uClumpSize;
uniform float uLowestGround;
uniform float uHighestGround;
uniform float uSteepestSlope;
uniform float uTime;

// A clump starts to shrink this far from the camera, as a share of uRange. The clump wraps at 0.5.
const float SHRINK_START = 0.3;
// The smallest clump's size, as a share of uClumpSize.
const float SMALLEST_SIZE = 0.6;
// How much larger the largest clump is, as a share of uClumpSize.
const float SIZE_SPREAD = 0.6;
// The angle between a clump's two cards, in radians.
const float QUARTER_TURN = 1.571;
// How far a gust moves the tips along x and z, as a share of the clump's size.
const vec2 SWAY = vec2(0.15, 0.07);
// How fast the tips swing, in radians a second.
const float GUST_RATE = 1.7;
// How the swing's phase changes along x and z, in radians a metre.
const vec2 GUST_WAVE = vec2(0.5, 0.3);
// The share of clumps that are flowers.
const float FLOWER_SHARE = 0.12;
// The atlas's columns and rows: four tufts above four flowers.
const vec2 ATLAS_CELLS = vec2(4.0, 2.0);

layout(location = 0) in vec3 aCorner; // across, up, which card
layout(location = 1) in vec4 aClump;  // a place in the unit square, two random numbers
out vec3 vPosition;
out vec2 vUv;
out float vUp;
flat out vec4 vSurface;

// The height on the land's own triangles. Bilinear filtering would leave clumps floating or buried.
float heightAt(vec2 place) {
    float cells = float(textureSize(uHeights, 0).x - 1);
    vec2 at = clamp(place / LAND_SIZE * cells, 0.0, cells - 0.001);
    ivec2 cell = ivec2(at);
    vec2 f = fract(at);
    float right = texelFetch(uHeights, cell + ivec2(1, 0), 0).r;
    float below = texelFetch(uHeights, cell + ivec2(0, 1), 0).r;
    bool inFirstTriangle = f.x + f.y < 1.0;
    float corner = texelFetch(uHeights, cell + ivec2(inFirstTriangle ? 0 : 1), 0).r;
    vec2 along = inFirstTriangle ? f : 1.0 - f.yx;
    return corner + (right - corner) * along.x + (below - corner) * along.y;
}

void main() {
    // The whole trick. As the camera moves one way the offset moves the other, so the clump seems fixed,
    // until it leaves [-0.5, 0.5) and enters again on the far side. Wrap the root: wrapping each vertex
    // would stretch a clump on the border across the whole square.
    vec2 offset = fract(aClump.xy - fract(uEye.xz / uRange) + 0.5) - 0.5;
    vec2 place = uEye.xz + offset * uRange;
    vec3 root = vec3(place.x, heightAt(place), place.y);
    vSurface = surfaceAt(root);

    // A clump shrinks to nothing before it wraps, and has no size where it cannot grow.
    bool grows = uLowestGround < root.y && root.y < uHighestGround && 1.0 - vSurface.y < uSteepestSlope
              && place == clamp(place, 0.0, LAND_SIZE);
    float fade = 1.0 - smoothstep(SHRINK_START, 0.5, length(offset));
    float size = grows ? uClumpSize * (SMALLEST_SIZE + SIZE_SPREAD * aClump.z) * fade : 0.0;

    // One random number serves three ends. Large factors make the heading and the column unrelated to the row.
    float angle = aClump.w * 100.0 + aCorner.z * QUARTER_TURN;
    vec3 corner = vec3(cos(angle) * aCorner.x, aCorner.y, sin(angle) * aCorner.x);
    // Gusts travel across the meadow, and move only the tips.
    float phase = uTime * GUST_RATE + dot(place, GUST_WAVE) + aClump.z * 2.0;
    corner.xz += aCorner.y * SWAY * sin(phase);
    vPosition = root + corner * size;
    gl_Position = uViewProjection * vec4(vPosition, 1.0);

    float column = floor(fract(aClump.w * 37.0) * ATLAS_CELLS.x);
    float row = aClump.w < FLOWER_SHARE ? 1.0 : 0.0;
    // A card stays a little inside its cell, since a cell's top edge touches the roots of the cell above.
    vec2 inCell = vec2(aCorner.x + 0.5, mix(0.98, 0.04, aCorner.y));
    vUv = (vec2(column, row) + inCell) / ATLAS_CELLS;
    vUp = aCorner.y;
}
