// A vertex of an instanced mesh: a near tree or a stone. Leaves overlap many times, so light and haze are worked out
// here and not for each pixel. The instances are in a uniform array, which needs no instanced attributes.

#include "clip.glsl"
#include "haze.glsl"
#include "light.glsl"

const int BATCH = 48;        // the most instances in one draw call, well within the uniforms that every driver has
const int INSTANCE_ROWS = 3; // the rows of uInstances for each instance

// The first row, xyz: the root, relative to the eye. w: the height.
// The second row, xy: the cosine and sine of the turn about y. z: the width. w: the fade, as cutOut takes it.
// The third row, rgb: the tint. a: the share of the sun that shows.
uniform vec4 uInstances[BATCH * INSTANCE_ROWS];
uniform vec3 uSun;           // the direction to the sun
uniform float uTranslucency; // how far sunlight wraps around to the far side, as a cosine

in vec3 aPosition;  // in a mesh of height 1
in vec3 aNormal;    // of unit length
in vec2 aUv;        // the place in the texture
in vec4 aColor;     // rgb multiplies the texture; a is unused
out vec2 vUv;       // aUv
out vec4 vLight;    // rgb: the tinted light, dimmed by the haze. a: the fade.
flat out vec3 vAir; // the colour that the haze adds
#ifdef FADES
out float vDepth;   // the distance along the line of sight, in the tree's own heights
#endif

const float SKY_ON_SIDES = 0.85; // the share of the sky's light that an upright face gets
const float SKY_CONTRAST = 0.15; // what a face on top gains, and a face underneath loses

// Turns `v` about y. `turn` holds the cosine and the sine of the angle.
vec3 turned(vec3 v, vec2 turn) {
    return vec3(turn.x * v.x + turn.y * v.z, v.y, turn.x * v.z - turn.y * v.x);
}

void main() {
    vec4 place = uInstances[gl_InstanceID * INSTANCE_ROWS];
    vec4 shape = uInstances[gl_InstanceID * INSTANCE_ROWS + 1];
    vec4 look = uInstances[gl_InstanceID * INSTANCE_ROWS + 2];
    vec3 position = place.xyz + turned(aPosition * vec3(shape.z, place.w, shape.z), shape.xy);
    vec3 normal = turned(aNormal, shape.xy);
    float sun = max(dot(normal, uSun) + uTranslucency, 0.0) / (1.0 + uTranslucency);

    vec4 haze = hazeAt(place.xyz);
    vUv = aUv;
    float sky = SKY_ON_SIDES + SKY_CONTRAST * normal.y;
    vLight = vec4(aColor.rgb * look.rgb * lightFrom(sun * look.a, sky) * haze.a, shape.w);
    vAir = haze.rgb;
    projectAndClip(position);
#ifdef FADES
    vDepth = gl_Position.w / max(place.w, 1e-6);
#endif
}
