// A vertex of a chunk of the terrain, and its place in the cache of pages that terrain.frag reads.
// A page is a flat projection of the ground, so the place follows from the position, and the mesh stores none.

#include "air_vertex.glsl"
#include "chunk.glsl"
#include "clip.glsl"
#include "passing_shade.glsl"

const int SLOTS = 64; // the most chunks in one batch

// For each slot, two rows of a matrix that take a local position, relative to the eye, to u and v in the cache.
// u never depends on the height, so the first row's y is free, and holds the layer of the cache's array.
#if defined(FADE) || defined(PREVIEWS)
uniform vec4 uPageRows[2]; // such pages are drawn one at a time, so all slots have the same rows
#define SLOT 0
#else
uniform vec4 uPageRows[2 * SLOTS];
#define SLOT int(aChunkBatch.z)
#endif

#ifdef FADE
// Like two of uPageRows, for the page that shows through while a new page fades in.
uniform vec4 uBehindU;
uniform vec4 uBehindV;
out vec3 vBehind; // like vPage, for that page
#endif
#ifdef PREVIEWS
uniform vec4 uPreviewFrame; // takes a local position's xz to the page's previews. xy: the scale. zw: the offset.
out vec2 vPreview;          // the place in the textures of previews
#endif
// terrain.frag explains these options.
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
out vec2 vCloud; // the place in the map of the clouds
#elif defined(CLOUD_SHADOWS)
out float vPastClouds; // the share of the sun that passes the clouds
#endif
#if defined(HOST_SHADOWS) || defined(GLOSS)
out vec3 vPosition; // relative to the eye
#endif
out vec3 vPage; // xy: the place in the cache. z: the layer of its array.

// `u` and `v` are laid out as in uPageRows.
vec3 placeInCache(vec3 local, vec4 u, vec4 v) {
    return vec3(dot(u.xz, local.xz) + u.w, dot(v.xyz, local) + v.w, u.y);
}

void main() {
    vec3 local = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * local;
    vPage = placeInCache(local, uPageRows[2 * SLOT], uPageRows[2 * SLOT + 1]);
#ifdef FADE
    vBehind = placeInCache(local, uBehindU, uBehindV);
#endif
#ifdef PREVIEWS
    vPreview = local.xz * uPreviewFrame.xy + uPreviewFrame.zw;
#endif
#if defined(CLOUD_SHADOWS) && defined(CLOUDS_AT_PIXELS)
    vCloud = placeInClouds(position);
#elif defined(CLOUD_SHADOWS)
    vPastClouds = sunPastClouds(position);
#endif
#if defined(HOST_SHADOWS) || defined(GLOSS)
    vPosition = position;
#endif
    projectAndClip(position);
#ifdef HAZE
    passOnAir(position);
#endif
}
