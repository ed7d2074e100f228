// Wraps a clump into the square around the camera, and stands it on the ground.

#include "../common/daylight.glsl"

uniform mat4 uViewProjection;
uniform sampler2D uHeights;
uniform float uRange;
uniform float uClumpSize;
uniform vec3 uHabitat; // least height, greatest height, greatest slope
uniform float uTime;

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
    bool first = f.x + f.y < 1.0;
    float corner = texelFetch(uHeights, cell + ivec2(first ? 0 : 1), 0).r;
    vec2 along = first ? f : 1.0 - f.yx;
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
    bool grows = uHabitat.x < root.y && root.y < uHabitat.y && 1.0 - vSurface.y < uHabitat.z
              && place == clamp(place, 0.0, LAND_SIZE);
    float fade = 1.0 - smoothstep(0.3, 0.5, length(offset));
    float size = grows ? uClumpSize * (0.6 + 0.6 * aClump.z) * fade : 0.0;

    float angle = aClump.w * 100.0 + aCorner.z * 1.571;
    vec3 corner = vec3(cos(angle) * aCorner.x, aCorner.y, sin(angle) * aCorner.x);
    // Gusts travel across the meadow, and move only the tips.
    corner.xz += aCorner.y * vec2(0.15, 0.07) * sin(uTime * 1.7 + dot(place, vec2(0.5, 0.3)) + aClump.z * 2.0);
    vPosition = root + corner * size;
    gl_Position = uViewProjection * vec4(vPosition, 1.0);

    // The atlas has four tufts above four flowers. Its cells' top edges touch the roots of those above.
    vec2 cell = vec2(floor(fract(aClump.w * 37.0) * 4.0), aClump.w < 0.12 ? 1.0 : 0.0);
    vUv = (cell + vec2(aCorner.x + 0.5, mix(0.98, 0.04, aCorner.y))) / vec2(4.0, 2.0);
    vUp = aCorner.y;
}
