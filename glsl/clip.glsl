// Projects a position. In the passes that draw the water's reflection and refraction, it also clips at the water.
// Positions are relative to the eye in all shaders, which keeps them precise in a large world.

uniform mat4 uViewProjection; // takes a position that is relative to the eye to clip space
uniform vec4 uClipPlane;      // xyz: the normal, towards what is kept. w: the offset. (0, 0, 0, 1) keeps everything.

void projectAndClip(vec3 position) {
    gl_Position = uViewProjection * vec4(position, 1.0);
#ifndef GL_ES
    // The distance is always written, since some drivers clip by an unwritten one.
    // OpenGL ES has no clip distances, and gets an oblique near plane instead.
    gl_ClipDistance[0] = dot(uClipPlane, vec4(position, 1.0));
#endif
}
