// A sphere of STEPS x STEPS quads, with no vertex buffer.

uniform mat4 uToClip;
uniform vec4 uClipPlane;
uniform vec4 uSphere; // its centre from the eye, and its radius

out vec3 vPosition;
out vec3 vNormal;

const int STEPS = 24;
const ivec2 CORNERS[6] = ivec2[](ivec2(0, 0), ivec2(1, 0), ivec2(1, 1), ivec2(0, 0), ivec2(1, 1), ivec2(0, 1));

void main() {
    int quad = gl_VertexID / 6;
    ivec2 corner = ivec2(quad / STEPS, quad % STEPS) + CORNERS[gl_VertexID % 6];
    vec2 angles = vec2(corner) / float(STEPS) * radians(vec2(180.0, 360.0));
    vNormal = vec3(sin(angles.x) * sin(angles.y), cos(angles.x), sin(angles.x) * cos(angles.y));
    vPosition = uSphere.xyz + vNormal * uSphere.w;
    gl_Position = uToClip * vec4(vPosition, 1.0);
    gl_ClipDistance[0] = dot(uClipPlane, vec4(vPosition, 1.0));
}
