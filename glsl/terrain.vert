// A chunk of the terrain, and its place in the page cache.

#include "chunk.glsl"
#include "clip.glsl"
#include "haze.glsl"

// From a local position to the cache. u does not depend on height, so that place holds the array layer.
uniform vec4 uPageU;
uniform vec4 uPageV;

#ifdef PREVIEWS
uniform vec4 uPreviewFrame; // a local position's xz to the page's previews: scale, offset
out vec2 vPreview;
#endif
out vec3 vPage;
#ifdef HAZE
out vec4 vHaze;
#endif

void main() {
    vec3 local = localPositionOfChunkVertex(morphedChunkVertex());
    vec3 position = uChunkToWorld * local;
    vPage = vec3(dot(uPageU.xz, local.xz) + uPageU.w, dot(uPageV.xyz, local) + uPageV.w, uPageU.y);
#ifdef PREVIEWS
    vPreview = local.xz * uPreviewFrame.xy + uPreviewFrame.zw;
#endif
    projectAndClip(position);
#ifdef HAZE
    vHaze = hazeAt(position);
#endif
}
