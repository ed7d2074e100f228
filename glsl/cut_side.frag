// A pixel of a cut side: one plain colour, lit by the side's direction, and darker towards the base.

#include "air_pixel.glsl"
#include "light.glsl"

uniform vec3 uSun;   // the direction to the sun
uniform vec3 uColor; // the colour of the earth, or of the water

in vec3 vNormal;  // in world space, of any length
in float vHeight; // 0 at the base, and 1 at the highest ground
out vec4 oColor;  // opaque

const float MEAN_SUN = 0.32;      // the sunlight on a side that the sun grazes
const float SUN_CONTRAST = 0.22;  // what facing the sun adds; more shows the shape better, and blackens a side in shade
const float VISIBLE_SKY = 0.8;    // the share of the sky's light that a side gets
const float SHADE_AT_BASE = 0.78; // the brightness at the base; less gives more weight, and a thin slab a black rim

void main() {
    // The sunlight wraps all the way round, so that the sides in shade differ from each other too.
    float sun = MEAN_SUN + SUN_CONTRAST * dot(normalize(vNormal), uSun);
    vec3 color = uColor * mix(SHADE_AT_BASE, 1.0, clamp(vHeight, 0.0, 1.0));
    oColor = vec4(throughAir(color * lightFrom(sun, VISIBLE_SKY)), 1.0);
}
