/* Loaded with LD_PRELOAD, this gives a working OpenGL driver the faults of real ones.
 *
 * Each fault is asked for by a file of its name in the folder that $FAULTS names. These strike once, at the next
 * glClear, and their file is then removed:
 *
 *   lose    Every call does nothing and returns zero, until another context is made current.
 *   reset   Calls go on working, and only glGetGraphicsResetStatus tells.
 *   purge   After a pause, as for a suspend, every render target is black.
 *
 * These hold while their file exists:
 *
 *   down    No context can be made.
 *   full    An array texture of more than 8 layers runs out of memory.
 *   six     There are only six clip distances.
 *   snb     The GPU has the name of Intel's HD 3000 under Mesa.
 *   tiled   The GPU has a tiler's name, and what is invalidated really is destroyed.
 */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    OUT_OF_MEMORY = 0x0505, SCISSOR_TEST = 0x0C11, DEPTH_WRITEMASK = 0x0B72, COLOR = 0x1800, DEPTH = 0x1801,
    RENDERER = 0x1F01, GUILTY_CONTEXT_RESET = 0x8253, DRAW_FRAMEBUFFER_BINDING = 0x8CA6, DRAW_FRAMEBUFFER = 0x8CA9,
    INVALID_ENUM = 0x0500, MAX_CLIP_DISTANCES = 0x0D32, CLIP_DISTANCE6 = 0x3006, CLIP_DISTANCE7 = 0x3007,
    DEPTH_ATTACHMENT = 0x8D00, MOST_LAYERS = 8, MOST_FRAMEBUFFERS = 1000, PAUSE_SECONDS = 3,
};

static void *(*real_address)(const char *);
static unsigned pending_error, reset_status;

/* Calls the real driver. */
#define REAL(result, name, parameters) ((result (*) parameters) real_address(#name))

static const char *path_of(const char *fault) {
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULTS"), fault);
    return path;
}

static int holds(const char *fault) { return access(path_of(fault), F_OK) == 0; }
static int strikes(const char *fault) { return unlink(path_of(fault)) == 0; }

static void erase(unsigned buffer, const float *value) {
    int writes_depth, has_scissor = REAL(unsigned char, glIsEnabled, (unsigned))(SCISSOR_TEST);
    REAL(void, glGetIntegerv, (unsigned, int *))(DEPTH_WRITEMASK, &writes_depth);
    REAL(void, glDepthMask, (unsigned char))(1);
    REAL(void, glDisable, (unsigned))(SCISSOR_TEST);
    REAL(void, glClearBufferfv, (unsigned, int, const float *))(buffer, 0, value);
    REAL(void, glDepthMask, (unsigned char))(writes_depth);
    if (has_scissor) REAL(void, glEnable, (unsigned))(SCISSOR_TEST);
}

static void purge(void) {
    int bound;
    sleep(PAUSE_SECONDS);
    REAL(void, glGetIntegerv, (unsigned, int *))(DRAW_FRAMEBUFFER_BINDING, &bound);
    for (unsigned name = 1; name < MOST_FRAMEBUFFERS; name++) {
        if (!REAL(unsigned char, glIsFramebuffer, (unsigned))(name)) continue;
        REAL(void, glBindFramebuffer, (unsigned, unsigned))(DRAW_FRAMEBUFFER, name);
        erase(COLOR, (float[4]){0});
    }
    REAL(void, glBindFramebuffer, (unsigned, unsigned))(DRAW_FRAMEBUFFER, bound);
}

static void clear(unsigned buffers) {
    if (strikes("lose")) {
        void *display = REAL(void *, glXGetCurrentDisplay, (void))();
        REAL(int, glXMakeCurrent, (void *, unsigned long, void *))(display, 0, NULL);
    }
    if (strikes("reset")) reset_status = GUILTY_CONTEXT_RESET;
    if (strikes("purge")) purge();
    REAL(void, glClear, (unsigned))(buffers);
}

static unsigned get_reset_status(void) { return reset_status; }

static void *create_context(void *display, void *config, void *shared, int is_direct, const int *attributes) {
    if (holds("down")) return NULL;
    reset_status = 0;
    return REAL(void *, glXCreateContextAttribsARB, (void *, void *, void *, int, const int *))(
        display, config, shared, is_direct, attributes);
}

static void tex_image_3d(int target, int level, int internal, int width, int height, int layers, int border,
                         int format, int type, const void *texels) {
    if (layers > MOST_LAYERS && holds("full")) {
        pending_error = OUT_OF_MEMORY;
        return;
    }
    REAL(void, glTexImage3D, (int, int, int, int, int, int, int, int, int, const void *))(
        target, level, internal, width, height, layers, border, format, type, texels);
}

static unsigned get_error(void) {
    unsigned error = pending_error;
    pending_error = 0;
    return error ? error : REAL(unsigned, glGetError, (void))();
}

static void get_integers(unsigned name, int *values) {
    REAL(void, glGetIntegerv, (unsigned, int *))(name, values);
    if (name == MAX_CLIP_DISTANCES && holds("six")) values[0] = 6;
}

static void disable(unsigned capability) {
    if ((capability == CLIP_DISTANCE6 || capability == CLIP_DISTANCE7) && holds("six")) pending_error = INVALID_ENUM;
    REAL(void, glDisable, (unsigned))(capability);
}

static const char *get_string(unsigned name) {
    if (name == RENDERER && holds("snb")) return "Mesa Intel(R) HD Graphics 3000 (SNB GT2)";
    return name == RENDERER && holds("tiled") ? "Tiler" : REAL(const char *, glGetString, (unsigned))(name);
}

static void invalidate(unsigned target, int count, const unsigned *attachments) {
    REAL(void, glInvalidateFramebuffer, (unsigned, int, const unsigned *))(target, count, attachments);
    for (int at = 0; at < count; at++) {
        int is_depth = attachments[at] == DEPTH || attachments[at] == DEPTH_ATTACHMENT;
        erase(is_depth ? DEPTH : COLOR, is_depth ? (float[1]){0} : (float[4]){1, 0, 1, 1});
        fprintf(stderr, "destroyed %s\n", is_depth ? "depth" : "colour");
    }
}

static void *address_of(const char *name) {
    const struct { const char *name; void *address; } faulty[] = {
        {"glClear", clear},
        {"glDisable", disable},
        {"glGetError", get_error},
        {"glGetIntegerv", get_integers},
        {"glGetGraphicsResetStatusARB", get_reset_status},
        {"glGetString", get_string},
        {"glInvalidateFramebuffer", invalidate},
        {"glTexImage3D", tex_image_3d},
        {"glXCreateContextAttribsARB", create_context},
    };
    for (size_t at = 0; at < sizeof faulty / sizeof *faulty; at++) {
        if (strcmp(name, faulty[at].name) == 0) return faulty[at].address;
    }
    return real_address(name);
}

/* glutin finds every function through one of these two. */
void *dlsym(void *library, const char *name) {
    void *(*real_dlsym)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
    void *address = real_dlsym(library, name);
    if (!address || (strcmp(name, "glXGetProcAddress") && strcmp(name, "eglGetProcAddress"))) return address;
    real_address = address;
    return address_of;
}
