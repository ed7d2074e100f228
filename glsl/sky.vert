// A dome around the eye, at the far plane. Its gradient is smooth enough to compute per vertex.

#include "haze.glsl"

uniform mat4 uViewProjection;
uniform vec3 uZenithColor;
uniform vec3 uCloudFrame; // drift, repeats

in vec3 aDirection;
out vec3 vDirection;
out vec3 vColor;
out vec2 vCloud;

void main() {
    vDirection = aDirection;
    float up = max(aDirection.y, 0.0);
    // At and below the horizon this is the colour of fully hazed land.
    vColor = mix(uZenithColor, uHorizonColor, exp(-up * 4.5)) + sunGlow(aDirection) * exp(-up * 2.0);
    // A layer of cloud that curves down to the horizon.
    vCloud = aDirection.xz / (up + 0.22) * uCloudFrame.z + uCloudFrame.xy;
    gl_Position = (uViewProjection * vec4(aDirection, 0.0)).xyww;
    gl_Position.z *= 0.999999;
}
