// The land, cut by a plane in world space.

uniform mat4 uViewProjection;
uniform vec4 uClipPlane;

layout(location = 0) in vec3 aPosition;
out vec3 vPosition;

void main() {
    vPosition = aPosition;
    gl_Position = uViewProjection * vec4(aPosition, 1.0);
    // The rasteriser drops the part of each triangle where this is negative.
    gl_ClipDistance[0] = dot(uClipPlane, vec4(aPosition, 1.0));
}
