// Evaluates the terrain's material at every pixel, with no cache. This is the picture that the pages approximate.
// It draws the quality `exact`, and chunks whose page is missing.

#include "air_pixel.glsl"
#include "material.glsl"
#ifdef SHADE_RATIO
#include "passing_shade.glsl"
#include "relight.glsl"

uniform mat3 uPositionToWorld; // turns the terrain's own axes into the world's
#endif

in vec3 vPosition; // relative to the eye, along the terrain's own axes
out vec4 oColor;   // opaque

void main() {
    LitGround ground = shadeGround(vPosition, length(vPosition));
    oColor = vec4(ground.color.rgb, 1.0);
#ifdef SHADE_RATIO
    vec3 position = uPositionToWorld * vPosition;
    float sunlight = passingSunlight(position);
    // A page would hold no more than white.
    oColor.rgb = withSunlight(min(ground.color, 1.0), sunlight);
#ifdef GLOSS
    oColor.rgb = withHighlight(oColor.rgb, ground.surface, position, sunOn(ground.color.a) * sunlight);
#endif
#endif
#ifdef HAZE
    oColor.rgb = throughAir(oColor.rgb);
#endif
}
