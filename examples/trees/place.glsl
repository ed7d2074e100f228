// What the vertex shaders of both forms share: standing a tree in the world, and what distance does to the tree.

// The include declares uEye. `surfaceAt().w` is the share of the sun that passes the hills.
#include "../common/daylight.glsl"

uniform mat4 uViewProjection;
uniform vec3 uViewer; // where distances count from; this is uEye, except when inspecting
// `CROSS_FADE` and `SHRINK` from `main.rs`: distances from the viewer, in metres.
uniform float uCrossFadeStart;
uniform float uCrossFadeEnd;
uniform float uShrinkStart;
uniform float uShrinkEnd;

layout(location = 3) in vec4 aTree; // xyz is the root, and w is the height
out vec3 vPosition;
flat out float vSun;
flat out float vBillboardShare;

// A clip position outside the view. A triangle with all its corners here costs no pixels.
const vec4 NOWHERE = vec4(2.0, 2.0, 2.0, 1.0);

// The rotation about the trunk that points the tree's +z along `facing`, a unit vector in xz.
mat3 turnTowards(vec2 facing) {
    return mat3(facing.y, 0.0, -facing.x, 0.0, 1.0, 0.0, facing.x, 0.0, facing.y);
}

// The share of the tree's pixels that its billboard draws. The mesh draws the rest. The distance is the
// root's and not the vertex's, so that both forms get exactly the same share.
float billboardShare() {
    float range = distance(aTree.xyz, uViewer);
    return clamp((range - uCrossFadeStart) / (uCrossFadeEnd - uCrossFadeStart), 0.0, 1.0);
}

// The tree's height in metres. A far tree shrinks to nothing before the quadtree drops its leaf.
float treeHeight() {
    return aTree.w * (1.0 - smoothstep(uShrinkStart, uShrinkEnd, distance(aTree.xyz, uViewer)));
}

// Sets gl_Position and this file's outputs, for the vertex at `offset` from the root of a tree one unit tall.
void place(vec3 offset) {
    vPosition = aTree.xyz + offset * treeHeight();
    vSun = surfaceAt(aTree.xyz).w;
    vBillboardShare = billboardShare();
    gl_Position = uViewProjection * vec4(vPosition, 1.0);
}
