// The backdrop's ground and its painted lake, under this example's shadows.

#include "../common/ground.glsl"
#include "shadow.glsl"

uniform float uLakeLevel;

const vec3 LAKE_COLOR = vec3(0.2, 0.42, 0.55);

in vec3 vPosition;
out vec4 oColor;

void main() {
    vec3 normal = surfaceAt(vPosition).xyz;
    vec3 albedo = groundAlbedo(vPosition, normal);
    vec3 position = vPosition;
    if (position.y < uLakeLevel) {
        albedo = LAKE_COLOR;
        normal = vec3(0.0, 1.0, 0.0);
        position.y = uLakeLevel;
    }
    oColor = vec4(shaded(albedo, normal, position), 1.0);
}
