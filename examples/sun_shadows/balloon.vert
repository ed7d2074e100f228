// A ball of uSteps x uSteps quads, with no vertex buffer.

uniform mat4 uViewProjection;
uniform vec3 uCentre;
uniform float uRadius;
uniform int uSteps;

const ivec2 CORNERS[6] = ivec2[](ivec2(0, 0), ivec2(1, 0), ivec2(1, 1), ivec2(0, 0), ivec2(1, 1), ivec2(0, 1));

out vec3 vPosition;
out vec3 vNormal;

void main() {
    int quad = gl_VertexID / 6;
    vec2 share = vec2(ivec2(quad / uSteps, quad % uSteps) + CORNERS[gl_VertexID % 6]) / float(uSteps);
    float fromTop = share.x * radians(180.0);
    float around = share.y * radians(360.0);
    vNormal = vec3(sin(fromTop) * sin(around), cos(fromTop), sin(fromTop) * cos(around));
    vPosition = uCentre + vNormal * uRadius;
    gl_Position = uViewProjection * vec4(vPosition, 1.0);
}
