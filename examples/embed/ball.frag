#version 330 core
// A striped ball, lit by the terrain's own sun.

uniform vec3 uToSun;

in vec3 vNormal;
out vec4 oColor;

void main() {
    vec3 normal = normalize(vNormal);
    float stripe = smoothstep(-0.1, 0.1, sin(dot(normal, vec3(3.0, 7.0, 2.0))));
    vec3 albedo = mix(vec3(0.95, 0.1, 0.12), vec3(1.0, 0.45, 0.6), stripe);
    // corrie's colours are gamma-encoded, and it leaves GL_FRAMEBUFFER_SRGB off.
    oColor = vec4(albedo * sqrt(0.3 + 0.7 * max(dot(normal, uToSun), 0.0)), 1.0);
}
