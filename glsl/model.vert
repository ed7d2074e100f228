// A vertex of an instanced mesh: a near tree or a stone. Leaves overlap many times, so light and haze are worked out
// here and not for each pixel. The instances are in a uniform array, which needs no instanced attributes.
//
// A tree's foliage is *cards*. A card that is not wanted shrinks to a point, and then costs no pixel: when it is hidden,
// when it comes to the lens, and when its level of detail gives way to another.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"
#include "foliage_light.glsl"
#include "passing_shade.glsl"
#ifdef SWAY
#include "sway.glsl"
#endif

const int BATCH = 34;        // the most instances in one draw call, within the uniforms that every driver has
const int INSTANCE_ROWS = 6; // the rows of uInstances for each instance

// The first row, xyz: the root, relative to the eye. w: the height.
// The second row: the rotation, as a quaternion.
// The third row, x: the width. y: the fade, as cutOut takes it. z: the presence of this level of detail, from 0 to 1.
// w: whatever rises less than this from the eye, for each unit of level distance, is hidden.
// The fourth row, rgb: the tint. a: the share of the sun that shows, but for the shadows of the sixth row.
// The fifth row, rgb: a further tint at the foot. a: a random number from 0 to 1.
// The sixth row: the share of the sun that passes other trees, rocks and models, on a grid of samples that faces the
// sun. Each component is one row of the grid, from the root up, and its three bytes are the samples from left to right.
uniform vec4 uInstances[BATCH * INSTANCE_ROWS];
uniform vec3 uSun;         // the direction to the sun
// xyz: the dot product of this with an offset from the root, over the width, is -1 and 1 at the grid's outer columns.
// w: the share of the sun that is left in a shadow.
uniform vec4 uSunGrid;
uniform float uFootHeight; // the height in the mesh at which the foot's tint ends
uniform float uGroundLight; // 1 to light the mesh as the ground is lit, and 0 to light it as foliage
uniform vec3 uSkyGradient;  // how the sky's light changes as a face tilts; see skyLightOn
uniform vec3 uBounce;       // the light on a face that sees only ground

in vec3 aPosition;  // in a mesh of height 1
in vec4 aNormal;    // xyz: of unit length. w: the card's rank, a random number from 0 to 1.
in vec2 aUv;        // the place in the texture
in vec4 aColor;     // rgb multiplies the texture. a: 1 on leaves, and 0 on wood.
in vec4 aCard;      // xyz: the middle of the vertex's card. w: the card's radius, or 0 if the vertex is in none.
out vec2 vUv;       // aUv
out vec4 vLight;    // rgb: the tinted light, dimmed by the haze. a: the fade.
#ifdef MIST
out vec3 vAir; // the colour that the air adds; the top of a mist may cross a tree
#else
flat out vec3 vAir; // the colour that the haze adds
#endif
#ifdef LEAF_COLORS
#include "leaf_tint.glsl"
out vec3 vColor;     // multiplies the texture
flat out vec4 vLeaf; // rgb: the tint of the tree's leaves. a: aColor.a.
#endif

// Two levels of detail both have this presence half way from one to the other. All but cards change over there.
const float SHARED_PRESENCE = 0.7;
const float CARD_SHRINKING = 0.3; // a card shrinks away while its level's presence falls by about this much
const float LENS_ROOM = 0.015;    // a card shrinks so as to stay this far from the eye, in the tree's heights
const float FLUTTER = 1.2;        // how far a card bobs, as a share of `sway` times its distance from the trunk

// Rotates `v` by the quaternion `q`.
vec3 rotated(vec3 v, vec4 q) {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

// The share of its size that is left of the vertex's card. `middle` is relative to the eye.
float cardSize(vec3 middle, float radius, float height, float presence, float hiddenBelow) {
    float byLevel = (presence * (1.0 + CARD_SHRINKING) - aNormal.w) / CARD_SHRINKING;
    float byLens = (length(middle) - LENS_ROOM * height) / max(radius, 1e-6);
    bool isHidden = middle.y + radius < hiddenBelow * length(middle.xz) - abs(hiddenBelow) * radius;
    return isHidden ? 0.0 : clamp(min(byLevel, byLens), 0.0, 1.0);
}

// Blends the samples of a grid. `place` runs from -1 to 1 across it, and from 0 to 1 up it.
float sunOnGrid(vec4 rows, vec2 place) {
    vec4 left = floor(rows / 65536.0);
    vec4 leftTwo = floor(rows / 256.0);
    vec4 middle = leftTwo - left * 256.0;
    vec4 outer = place.x < 0.0 ? left : rows - leftTwo * 256.0;
    vec4 weights = max(1.0 - abs(clamp(place.y, 0.0, 1.0) * 3.0 - vec4(0.0, 1.0, 2.0, 3.0)), 0.0);
    return dot(mix(middle, outer, min(abs(place.x), 1.0)), weights) / 255.0;
}

// The light that material.glsl gives the ground. In a cliff's shade, much of it has bounced off other ground.
vec3 groundLight(vec3 normal, float sunlight) {
    vec3 sky = skyLightOn(normal, vec3(0.0, 1.0, 0.0), uSkyGradient) * (SKY_ON_SIDES + SKY_CONTRAST * normal.y);
    return lightFrom(max(dot(normal, uSun), 0.0) * sunlight, sky + uBounce * (0.5 - 0.5 * normal.y));
}

void main() {
    int first = gl_InstanceID * INSTANCE_ROWS;
    vec4 place = uInstances[first];
    vec4 rotation = uInstances[first + 1];
    vec4 shape = uInstances[first + 2];
    vec4 look = uInstances[first + 3];
    vec4 foot = uInstances[first + 4];

    vec3 scale = vec3(shape.x, place.w, shape.x);
    vec3 middle = place.xyz + rotated(aCard.xyz * scale, rotation);
    float size = aCard.w > 0.0
        ? cardSize(middle, aCard.w * max(shape.x, place.w), place.w, shape.z, shape.w)
        : step(SHARED_PRESENCE, shape.z);
    vec3 inMesh = mix(aCard.xyz, aPosition, size);
    vec3 position = place.xyz + rotated(inMesh * scale, rotation);
#ifdef SWAY
    float gust = gustAt(place.xyz);
    float up = max(inMesh.y, 0.0);
    float bobbing = aCard.w > 0.0 ? sin((uWind.w + aNormal.w) * TAU) * mix(CALM_ROCKING, 1.0, gust) : 0.0;
    position += swayOfTop(gust, foot.a) * (up * up * place.w);
    position.y += bobbing * FLUTTER * sway * length(inMesh.xz) * shape.x;
#endif

#ifdef MIST
    vec4 haze = hazeAt(position);
#else
    vec4 haze = hazeAt(place.xyz);
#endif
    vec3 tint = look.rgb * mix(foot.rgb, vec3(1.0), clamp(aPosition.y / uFootHeight, 0.0, 1.0));
    vec3 normal = rotated(aNormal.xyz, rotation);
    vec2 onGrid = vec2(dot(position - place.xyz, uSunGrid.xyz) / max(shape.x, 1e-6), inMesh.y);
    float sunlight = mix(uSunGrid.w, look.a, sunOnGrid(uInstances[first + 5], onGrid));
    sunlight *= sunPastClouds(place.xyz) * sunPastHost(position);
    vec3 daylight = uGroundLight > 0.5 ? groundLight(normal, sunlight) : foliageLight(normal, uSun, sunlight);
    vec3 light = tint * daylight * haze.a;
#ifdef LEAF_COLORS
    vColor = aColor.rgb;
    vLeaf = vec4(leafTintOf(foot.a), aColor.a);
#else
    light *= aColor.rgb;
#endif
    vUv = aUv;
    vLight = vec4(light, shape.y);
    vAir = haze.rgb;
    projectAndClip(position);
}
