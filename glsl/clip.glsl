// Projects a position, and clips it against the water in the water's own passes.
// Positions are relative to the eye everywhere, which keeps them precise in a large world.

uniform mat4 uViewProjection;
uniform vec4 uClipPlane; // (0, 0, 0, 1) keeps everything

void projectAndClip(vec3 position) {
    gl_Position = uViewProjection * vec4(position, 1.0);
#ifndef GL_ES
    // Always written: some drivers clip by an unwritten distance. ES gets an oblique near plane instead.
    gl_ClipDistance[0] = dot(uClipPlane, vec4(position, 1.0));
#endif
}
