//! Runs users' shaders, as translated, on the driver, in each dialect, and reads the colour that they compute.

use glow::HasContext;
use nalgebra::{Matrix4, Vector3};

use super::{Api, Headless};
use crate::assets::Material;
use crate::assets::tests::{Project, VERTEX};
use crate::error::Diagnostic;
use crate::shader::{Dialect, Stage, UserShader};

/// A kind of context, and the dialect that is compiled on it.
#[derive(Clone, Copy)]
struct Target {
    api: Api,
    dialect: Dialect,
}

/// Every dialect, each on the oldest context that has it.
const TARGETS: [Target; 3] = [
    Target { api: Api::Gl33, dialect: Dialect::Glsl330 },
    Target { api: Api::Gl31, dialect: Dialect::Glsl140 },
    Target { api: Api::Es30, dialect: Dialect::Es300 },
];
/// The colour of the pixel when nothing has been drawn.
const CLEAR: [u8; 4] = [9; 4];
/// The colour of every texture that a shader reads.
const TEXTURE_COLOUR: [u8; 4] = [51, 102, 153, 204];
/// A clip plane that keeps everything.
const UNCLIPPED: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
/// The location of the attribute `aChunkGrid`.
const GRID_LOCATION: u32 = 1;
/// The location of the attribute `aChunkHeights`.
const HEIGHTS_LOCATION: u32 = 2;

/// Draws a point with `vertPos` (0, 0, 0.5) and `terHeight` 7 into one pixel, and returns the pixel's colour.
fn draw(material: &Material, target: Target, clip_plane: [f32; 4]) -> Result<[u8; 4], Vec<Diagnostic>> {
    let context = Headless::new(target.api).unwrap();
    let gl = context.gl();
    let program = link(&gl, material.shader().unwrap(), target.dialect)?;
    set_uniforms(&gl, program, material, clip_plane);
    let picture = one_texel_texture(&gl, CLEAR);
    // This texture stays bound to unit 0, which every sampler reads.
    one_texel_texture(&gl, TEXTURE_COLOUR);
    let mut pixel = [0; 4];
    // SAFETY: the context is current, and takes its objects with it when it is dropped.
    unsafe {
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::TEXTURE_2D, picture, 0);
        gl.viewport(0, 0, 1, 1);
        if target.dialect != Dialect::Es300 {
            gl.enable(glow::CLIP_DISTANCE0);
        }
        gl.bind_vertex_array(gl.create_vertex_array().ok());
        gl.vertex_attrib_4_f32(GRID_LOCATION, 0.0, 0.0, 0.0, 0.0);
        gl.vertex_attrib_1_f32(HEIGHTS_LOCATION, 7.0);
        gl.draw_arrays(glow::POINTS, 0, 1);
        let out = glow::PixelPackData::Slice(Some(&mut pixel));
        gl.read_pixels(0, 0, 1, 1, glow::RGBA, glow::UNSIGNED_BYTE, out);
        assert_eq!(gl.get_error(), glow::NO_ERROR);
    }
    Ok(pixel)
}

/// Compiles and links both stages, or explains why the driver will not.
fn link(gl: &glow::Context, shader: &UserShader, dialect: Dialect) -> Result<glow::Program, Vec<Diagnostic>> {
    // SAFETY: the context is current.
    unsafe {
        let program = gl.create_program().unwrap();
        for (stage, kind) in Stage::BOTH.into_iter().zip([glow::VERTEX_SHADER, glow::FRAGMENT_SHADER]) {
            let object = gl.create_shader(kind).unwrap();
            gl.shader_source(object, &shader.source(stage, dialect));
            gl.compile_shader(object);
            if !gl.get_shader_compile_status(object) {
                return Err(shader.explain_compile(stage, dialect, &gl.get_shader_info_log(object)));
            }
            gl.attach_shader(program, object);
        }
        gl.bind_attrib_location(program, GRID_LOCATION, "aChunkGrid");
        gl.bind_attrib_location(program, HEIGHTS_LOCATION, "aChunkHeights");
        gl.link_program(program);
        if !gl.get_program_link_status(program) {
            return Err(shader.explain_link(&gl.get_program_info_log(program)));
        }
        Ok(program)
    }
}

/// Binds `program` and sets its uniforms. The camera is at z = 0.25, and the projection halves x.
fn set_uniforms(gl: &glow::Context, program: glow::Program, material: &Material, clip_plane: [f32; 4]) {
    let view = Matrix4::new_translation(&Vector3::new(0.0, 0.0, -0.25f32));
    let projection = Matrix4::new_nonuniform_scaling(&Vector3::new(0.5, 1.0, 1.0));
    // SAFETY: the context is current.
    unsafe {
        gl.use_program(Some(program));
        let at = |name: &str| gl.get_uniform_location(program, name);
        for (name, matrix) in [("viewMat", view), ("projMat", projection), ("viewProjMat", projection * view)]
        {
            gl.uniform_matrix_4_f32_slice(at(name).as_ref(), false, matrix.as_slice());
            let inverse = matrix.try_inverse().unwrap();
            gl.uniform_matrix_4_f32_slice(at(&format!("{name}Inv")).as_ref(), false, inverse.as_slice());
        }
        gl.uniform_4_f32(at("uChunkUnit").as_ref(), 0.0, 0.5, 1.0, 1.0);
        gl.uniform_3_f32(at("viewerPos").as_ref(), 0.0, 0.0, 0.25);
        gl.uniform_4_f32_slice(at("corrieClipPlane").as_ref(), &clip_plane);
        for uniform in material.shader().unwrap().uniforms() {
            gl.uniform_4_f32_slice(at(&uniform.glsl_name).as_ref(), &material.value(&uniform.name));
        }
    }
}

/// Makes a texture of one texel, and leaves the texture bound.
fn one_texel_texture(gl: &glow::Context, colour: [u8; 4]) -> Option<glow::Texture> {
    let data = glow::PixelUnpackData::Slice(Some(&colour));
    let format = glow::RGBA8 as i32;
    // SAFETY: the context is current, and `colour` is one whole texel.
    unsafe {
        let texture = gl.create_texture().ok();
        gl.bind_texture(glow::TEXTURE_2D, texture);
        gl.tex_image_2d(glow::TEXTURE_2D, 0, format, 1, 1, 0, glow::RGBA, glow::UNSIGNED_BYTE, data);
        texture
    }
}

/// Checks the colour that two stages compute, in every dialect. The material sets the uniform `k` to (3, 0, 4, 2).
#[track_caller]
fn assert_colour(vertex: &str, fragment: &str, expected: [u8; 4]) {
    let material =
        Project::with_shader("<Uniform name='k' a='3' c='4' d='2'/>", "", vertex, fragment).material();
    let shader = material.shader().unwrap();
    for target in TARGETS {
        let source = || Stage::BOTH.map(|stage| shader.source(stage, target.dialect)).concat();
        let pixel =
            draw(&material, target, UNCLIPPED).unwrap_or_else(|errors| panic!("{errors:#?}\n{}", source()));
        assert_eq!(pixel, expected, "{}", source());
    }
}

#[test]
fn the_old_matrices_are_the_cameras() {
    let vertex = "attribute float terHeight; uniform vec3 viewer; uniform mat4 viewMat; varying vec4 vertPos;
        void main() {
            gl_Position = ftransform();
            vertPos.x = (gl_ModelViewProjectionMatrix * gl_Vertex).z * 40.0 + terHeight;
            vertPos.y = (gl_ProjectionMatrixInverse * gl_ProjectionMatrix * gl_ProjectionMatrixInverse)[0].x;
            vertPos.z = gl_ModelViewMatrixInverseTranspose[2].w * 100.0 + (gl_NormalMatrix * gl_Normal).z;
            vertPos.w = (viewer.z - gl_ModelViewMatrix[3].z) * 100.0 * gl_TextureMatrix[1][0].x;
        }";
    assert_colour(
        vertex,
        "varying vec4 vertPos; void main() { gl_FragColor = vertPos / 255.0; }",
        [17, 2, 26, 50],
    );
}

#[test]
fn the_old_varyings_reach_the_fragment_stage() {
    let vertex = "attribute vec4 vertPos; varying vec4 gl_TexCoord[3]; invariant gl_Position;
        void main() {
            gl_Position = gl_ClipVertex = gl_Vertex;
            for (int i = 0; i < gl_MaxTextureCoords; i++) gl_TexCoord[i] = gl_MultiTexCoord0 * i;
            gl_FrontColor = gl_BackColor = gl_Color * 20;
            gl_FogFragCoord = vertPos.z * 60;
        }";
    let fragment = "void main() {
        gl_FragData[0] = vec4(gl_TexCoord[5].w, gl_Color.r, gl_FogFragCoord, gl_SecondaryColor.r) / 255;
        gl_FragData[1] = vec4(1); }";
    assert_colour(vertex, fragment, [5, 20, 30, 0]);
}

#[test]
fn the_fixed_pipeline_has_its_initial_state() {
    let fragment =
        "void main() { gl_FragColor = vec4(gl_LightSource[0].diffuse.r, gl_LightSource[1].diffuse.r,
        gl_FrontMaterial.diffuse.r, gl_LightModel.ambient.r * gl_Fog.end * 1 + noise1(2.0)); }";
    assert_colour(VERTEX, fragment, [255, 0, 204, 51]);
}

#[test]
fn globals_may_start_from_uniforms_and_calls() {
    let fragment = "uniform vec4 k; const float TEN = 10.0, LIST[2] = float[2](1, TEN);
        float twice(float x) { return 2.0 * x; };
        vec3 unit = normalize(k.xyz), fixedOne = vec3(1.0);
        const float later = twice(unit.z);
        uniform float derived = TEN * 2.0;
        struct { float x; } anonymous;
        void main() { const float w = k.w; float room[int(sqrt(TEN))]; anonymous.x = derived;
            gl_FragColor = vec4(unit.x * LIST[1], later * TEN, w * fixedOne.x + float(room.length()), anonymous.x) / 255.0; }";
    assert_colour(VERTEX, fragment, [6, 16, 5, 20]);
}

#[test]
fn scalars_can_be_swizzled() {
    let fragment = "uniform vec4 k; struct S { float x; vec2 v; };
        #define SPREAD(a) a.xx
        void main() { S s = S(5.0, k.xw); float f = 2.0; f.x = 3.0;
            vec3 a = (k.x + k.z).xxx + length(k.xyz).rrr + s.x.x + s.v[1].sss;
            gl_FragColor = vec4(a.z, SPREAD(f) * k.xw.yx, 1.5.xxxx.w * (mat2(2.0) * k.xz).y.x) / 255.0; }";
    assert_colour(VERTEX, fragment, [19, 6, 9, 12]);
}

#[test]
fn whole_numbers_become_floats_where_glsl_120_made_them() {
    let fragment = "uniform vec4 k; struct S { int n; float f; };
        float pick(int n) { return n; }
        float pick(float f, out int whole) { whole = 2; return f / 2; }
        void main() { int n = 7, whole; float a = n / 2, b = 1f; vec2 v = ivec2(1, 2); S s = S(1, n);
            a += n > 6.5 ? 1 : 0.5;
            for (float i = 0; i < 3; i++) b *= 2;
            do v = v * 2 + ivec2(0, n); while (v.x < 2);
            float c = pow(2, 3) + max(k.x, 0) + clamp(n, 0, 5) + mix(0, 10, 0.5) + dot(v, ivec2(0, 1)) + s.f / 7;
            gl_FragColor = vec4(a, b, c, pick(9, whole) * 2 + pick(whole) + (2 * mat2(1))[0][0]) / 255; }";
    assert_colour(VERTEX, fragment, [4, 8, 8 + 3 + 5 + 5 + 11 + 1, 13]);
}

#[test]
fn names_that_glsl_has_since_taken_still_work() {
    let vertex = "varying float flat; void main() { flat = 1.0; gl_Position = gl_Vertex; }";
    let fragment = "uniform sampler2D texture; varying float flat; struct layout { float smooth; };
        float round(float x) { return x + 1.0; }
        vec2 noise2(float x) { return vec2(x); }
        float max(float a, float b, float c) { return max(a, max(b, c)); }
        float step = 0.5;
        void main() { vec4 sample = texture2D(texture, vec2(0.5)); layout filter = layout(flat * textureSize2D(texture, 0).x); float uint = 2.0;
            uint *= step;
            vec4 texture = texture2DProj(texture, vec3(1.0), 0) + texture2DLod(texture, vec2(0), 0);
            gl_FragColor = vec4(sample.r, texture.g, vec2(round(filter.smooth), max(uint, noise2(3.0).y, 2.0)) / 255.0); }";
    assert_colour(vertex, fragment, [51, 204, 2, 3]);
}

#[test]
fn later_glsl_runs_too() {
    let vertex = "#version 330\nlayout(location = 5) in vec3 vertPos; flat out int n;
        void main() { n = 2; gl_Position = vec4(vertPos, 1); }";
    let fragment = "precision mediump float; flat in int n; uniform lowp sampler2D map;
        layout(location = 1) out vec4 other; layout(location = 0) out vec3 colour;
        void main() { other = vec4(1); uint bits = 0xFu >> 2u;
            switch (n) { case 2: colour = texelFetch(map, ivec2(0), 0).rgb; break; default: discard; }
            colour.b = round(float(bits) + 0.2) / 255; }";
    assert_colour(vertex, fragment, [51, 102, 3, 255]);
}

#[test]
fn the_preprocessor_works_as_in_c() {
    let fragment = "#version 110
        #extension GL_ARB_shader_texture_lod : require
        #pragma optimize(on)
        float x = 1.0, xy = 5.0;
        #define x (x + 1.0)
        #define ADD(a, b) ((a) + (b))
        #define PLUS ADD
        #define JOIN(a, b) a ## b
        #define NONE() 4.0
        #if 010 + 0x10 * 2 == 40 && (1 << 2 | 1) == 5 && !MISSING && __VERSION__ < 120
        #  if 0
             don't read @ this
        #  elif -1 < 0
        #    define BRANCH 7.0
        #  else
        #    define BRANCH 8.0
        #  endif
        #endif
        void main() { gl_FragColor = vec4(PLUS(x, ADD(max(1.0, 2.0),\u{a0}x)), JOIN(x, y), NONE(), BRANCH) / 255.0; }";
    assert_colour(VERTEX, fragment, [6, 5, 4, 7]);
}

#[test]
fn the_clip_plane_applies_even_after_an_early_return() {
    let vertex = "void main() { gl_Position = gl_Vertex; return; }";
    let material =
        Project::with_shader("", "", vertex, "void main() { gl_FragColor.rgb = vec3(1); }").material();
    for target in TARGETS.iter().filter(|target| target.dialect != Dialect::Es300) {
        assert_eq!(draw(&material, *target, [0.0, 0.0, 1.0, -0.4]).unwrap(), [255; 4]);
        assert_eq!(draw(&material, *target, [0.0, 0.0, 1.0, -0.6]).unwrap(), CLEAR);
    }
}

#[test]
fn the_drivers_error_points_at_the_users_line() {
    for (code, line) in [
        ("void main() {\n\n  vec3 a = vec2(1.0); }", 9),
        ("uniform vec4 k;\nfloat early =\n  cross(k, k);\nvoid main() {}", 9),
    ] {
        let project = Project::with_shader("", "", VERTEX, code);
        for target in TARGETS {
            let errors = draw(&project.material(), target, UNCLIPPED).unwrap_err();
            assert_eq!(errors[0].file(), project.path("t.shader"));
            assert_eq!(errors[0].line(), Some(line));
        }
    }
}
