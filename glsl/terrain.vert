// A chunk of the terrain, and its place in the page cache.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

// From a local position to the cache. u does not depend on height, so that place holds the array layer.
uniform vec4 uPageU;
uniform vec4 uPageV;

#ifdef FADE
uniform vec4 uBehindU; // the same for the page that shows through a new one
uniform vec4 uBehindV;
out vec3 vBehind;
#endif
#ifdef PREVIEWS
uniform vec4 uPreviewFrame; // a local position's xz to the page's previews: scale, offset
out vec2 vPreview;
#endif
out vec3 vPage;
#ifdef HAZE
out vec4 vHaze;
#endif

vec3 placeInCache(vec3 local, vec4 u, vec4 v) {
    return vec3(dot(u.xz, local.xz) + u.w, dot(v.xyz, local) + v.w, u.y);
}

void main() {
    vec3 local = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * local;
    vPage = placeInCache(local, uPageU, uPageV);
#ifdef FADE
    vBehind = placeInCache(local, uBehindU, uBehindV);
#endif
#ifdef PREVIEWS
    vPreview = local.xz * uPreviewFrame.xy + uPreviewFrame.zw;
#endif
    projectAndClip(position);
#ifdef HAZE
    vHaze = hazeAt(position);
#endif
}
