//! Puts the built-in shaders together from the files in `glsl/`.
//!
//! A shader's source is a header for the dialect, a `#define` for each option that is on, and then its file. Each
//! `#include` is replaced by the file that it names.

use include_dir::{Dir, include_dir};

use crate::gl::{Gpu, Program, ShaderFault};
use crate::{Dialect, Error};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/glsl");

/// The types of GLSL that take the default precision of `float`.
const FLOAT_TYPES: [&str; 7] = ["float", "vec2", "vec3", "vec4", "mat2", "mat3", "mat4"];

/// The option that every shader which draws through the air gets in a scene with mist. No `Shader` lists it.
pub(super) const MIST: &str = "MIST";
/// A vertex shader draws through the air if it includes one of these files.
const AIR_FILES: [&str; 3] = ["haze.glsl", "air_vertex.glsl", "sky_air.glsl"];

/// A pair of shaders, and the options that it can be compiled with.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Shader {
    /// The name of the vertex shader's file in `glsl/`.
    pub vertex: &'static str,
    /// The name of the fragment shader's file in `glsl/`.
    pub fragment: &'static str,
    /// The vertex inputs, in the order of their locations.
    pub attributes: &'static [&'static str],
    /// The names that the `#ifdef`s in both files ask for.
    pub options: &'static [&'static str],
}

/// The options of the terrain's built-in material.
const MATERIAL_OPTIONS: &[&str] = &[
    "HAZE",
    "TENTS",
    "SHARP_BLEND",
    "OVER_FOUR_LAYERS",
    "FITTED_LAYERS",
    "SIZED_LAYERS",
    "SHARP_PLANES",
    "HEIGHT_BLEND",
    "DETILING",
    "BUMPS",
    "RELIEF",
    "VARIATION",
    "LIGHT_MAP",
    "CANOPY",
    "TREE_SHADOWS",
    "PATCH_SHADE",
    "CANOPY_LAYERS",
    "SHORE_LAYERS",
    "SPLAT",
    "PAINT",
    "COLOR_MAP",
    "SAMPLER_OPTIONS",
    "SHADE_RELIEF",
    "WET_SHORE",
    "SHADE_RATIO",
    "GLOSS",
    "ROUGHNESS",
    "CLOUD_SHADOWS",
    "HOST_SHADOWS",
    "DEBUG_WEIGHTS",
    "DEBUG_NORMALS",
    "DEBUG_GLOSS",
    "DEBUG_LOD",
];
/// The `MATERIAL_OPTIONS` that a preview has too. They do not concern the layers' maps.
pub(super) const PREVIEW_OPTIONS: &[&str] = &[
    "OVER_FOUR_LAYERS",
    "TENTS",
    "SHARP_BLEND",
    "VARIATION",
    "LIGHT_MAP",
    "CANOPY",
    "TREE_SHADOWS",
    "CANOPY_LAYERS",
    "SHORE_LAYERS",
    "SPLAT",
    "COLOR_MAP",
    "SHADE_RATIO",
    "GLOSS",
    "DEBUG_WEIGHTS",
    "DEBUG_NORMALS",
    "DEBUG_GLOSS",
];

/// The vertex inputs of every shader that draws the terrain's chunks.
pub(super) const CHUNK_ATTRIBUTES: &[&str] = &["aChunkGrid", "aChunkHeights", "aChunkBatch"];

/// Bakes the built-in material into a page.
pub(super) static BAKE: Shader = Shader {
    vertex: "bake.vert",
    fragment: "bake.frag",
    attributes: &["aPosition"],
    options: MATERIAL_OPTIONS,
};
/// Draws the full-resolution mesh, with the built-in material at every pixel.
pub(super) static EXACT: Shader = Shader {
    vertex: "exact.vert",
    fragment: "exact.frag",
    attributes: &["aPosition"],
    options: MATERIAL_OPTIONS,
};
/// Draws chunks with the built-in material at every pixel.
pub(super) static DIRECT: Shader = Shader {
    vertex: "direct.vert",
    fragment: "exact.frag",
    attributes: CHUNK_ATTRIBUTES,
    options: MATERIAL_OPTIONS,
};
/// Draws chunks from their pages.
pub(super) static TERRAIN: Shader = Shader {
    vertex: "terrain.vert",
    fragment: "terrain.frag",
    attributes: CHUNK_ATTRIBUTES,
    options: &["HAZE", "PREVIEWS", "FADE", "CLOUD_SHADOWS", "CLOUDS_AT_PIXELS", "HOST_SHADOWS", "GLOSS"],
};
/// Draws the small previews that bring an outdated page close to a changed material.
pub(super) static PREVIEW: Shader = Shader {
    vertex: "preview.vert",
    fragment: "preview.frag",
    attributes: &["aCorner", "aGround", "aEye"],
    options: PREVIEW_OPTIONS,
};
/// Lays haze or a wireframe over chunks that are drawn already.
pub(super) static OVERLAY: Shader = Shader {
    vertex: "overlay.vert",
    fragment: "overlay.frag",
    attributes: CHUNK_ATTRIBUTES,
    options: &["LINES"],
};
/// Draws the sides of a terrain that is cut off at its edges.
pub(super) static CUT_SIDE: Shader =
    Shader { vertex: "cut_side.vert", fragment: "cut_side.frag", attributes: CHUNK_ATTRIBUTES, options: &[] };
/// Draws a water's surface.
pub(super) static WATER: Shader = Shader {
    vertex: "water.vert",
    fragment: "water.frag",
    attributes: CHUNK_ATTRIBUTES,
    options: &[
        "TWO_RIPPLES",
        "BOUNDED",
        "STAND_IN",
        "FROM_BELOW",
        "GUSTS",
        "FOAM",
        "CLOUD_SHADOWS",
        "CLOUDS_AT_PIXELS",
    ],
};
/// Draws the cards of far trees.
pub(super) static IMPOSTOR: Shader = Shader {
    vertex: "impostor.vert",
    fragment: "impostor.frag",
    attributes: &["aTree", "aGirth", "aCorner", "aPicture", "aLook", "aStance"],
    options: &["MULTISAMPLED", "FADES", "SWAY", "LEAF_COLORS", "SIDES", "CLOUD_SHADOWS"],
};
/// Draws the cards of grass and flowers.
pub(super) static CLUMP: Shader = Shader {
    vertex: "clump.vert",
    fragment: "clump.frag",
    attributes: &["aClump", "aGround", "aLight", "aLook", "aCorner"],
    options: &["MULTISAMPLED", "PETALS", "CLOUD_SHADOWS", "HOST_SHADOWS"],
};
/// Draws copies of a mesh: near trees and stones.
pub(super) static MODEL: Shader = Shader {
    vertex: "model.vert",
    fragment: "model.frag",
    attributes: &["aPosition", "aNormal", "aUv", "aColor", "aCard"],
    options: &["MULTISAMPLED", "FADES", "SWAY", "LEAF_COLORS", "CLOUD_SHADOWS", "HOST_SHADOWS"],
};
/// Draws the silhouettes of near trees into the map of their shadows.
pub(super) static TREE_SHADOW: Shader = Shader {
    vertex: "tree_shadow.vert",
    fragment: "tree_shadow.frag",
    attributes: &["aCorner"],
    options: &[],
};
/// Gathers or spreads the distance blur.
pub(super) static BLUR: Shader =
    Shader { vertex: "screen.vert", fragment: "blur.frag", attributes: &["aCorner"], options: &["GATHER"] };
/// Copies the finished picture to the frame's target.
pub(super) static PRESENT: Shader = Shader {
    vertex: "screen.vert",
    fragment: "present.frag",
    attributes: &["aCorner"],
    options: &["BLUR", "FXAA", "DEPTH"],
};

impl Shader {
    /// Whether the shader takes the option [`MIST`].
    pub fn draws_through_air(&self) -> bool {
        let text = FILES.get_file(self.vertex).and_then(|file| file.contents_utf8()).unwrap_or_default();
        text.lines().filter_map(included_file).any(|name| AIR_FILES.contains(&name))
    }

    /// Hands the driver the shader with these options on. The driver may still be compiling when this returns, so only
    /// `Program::check` tells whether it has succeeded.
    pub fn compile(&self, gpu: &Gpu, options: &[&str]) -> Result<Program, Error> {
        debug_assert!(options.iter().all(|option| self.options.contains(option) || *option == MIST));
        log::debug!("compiling {} and {} with {options:?}", self.vertex, self.fragment);
        let vertex = source(self.vertex, gpu.dialect, options);
        let fragment = source(self.fragment, gpu.dialect, options);
        let refusal = |fault| self.refusal(options, &fault);
        let program = Program::tuned(gpu, &vertex, &fragment, self.attributes).map_err(refusal)?;
        // In a log, the driver's messages must follow the shader that they are about.
        if log::log_enabled!(log::Level::Debug) {
            program.check().map_err(refusal)?;
        }
        Ok(program)
    }

    /// The error for a driver that cannot compile the shader. A driver's log has numbers for files, so this lists them.
    pub fn refusal(&self, options: &[&str], fault: &ShaderFault) -> Error {
        let numbered_files =
            FILES.files().enumerate().map(|(number, file)| format!("{number} {}", file.path().display()));
        Error::Gl(format!(
            "the driver refuses the built-in shader {} with {options:?}; another `--gl` may work\n{}\nfile numbers: {}",
            self.fragment,
            fault.log.trim_end(),
            numbered_files.collect::<Vec<_>>().join(", ")
        ))
    }
}

/// A file with all that it includes, and with `prefix` before each global name that does not start with `kept`.
/// Every number is declared `highp`, since the text goes into a shader whose default precision may be less.
pub(super) fn prefixed(file: &str, prefix: &str, kept: &str) -> String {
    let mut text = String::new();
    include(file, Dialect::Glsl330, &mut text);
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("#line")).map(without_comment).collect();
    let globals = lines.iter().filter_map(|line| declared_name(line));
    let renamed: Vec<_> = globals.filter(|name| !name.starts_with(kept)).collect();

    let mut result = String::new();
    for line in lines {
        // Each piece is a word, which may be empty, and the character that ends it.
        for piece in line.split_inclusive(|letter| !is_in_a_name(letter)) {
            let word = piece.trim_end_matches(|letter| !is_in_a_name(letter));
            if renamed.contains(&word) {
                result.push_str(prefix);
            }
            // In a declaration a space follows the type, and in a constructor a bracket.
            if FLOAT_TYPES.contains(&word) && piece.ends_with(' ') {
                result.push_str("highp ");
            }
            result.push_str(piece);
        }
        result.push('\n');
    }
    result
}

fn without_comment(line: &str) -> &str {
    line.split_once("//").map_or(line, |(code, _)| code)
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The global name that a line of GLSL declares. Such a line starts at the margin, and has the name last before its
/// first bracket or semicolon, or else defines an option.
fn declared_name(line: &str) -> Option<&str> {
    if let Some(option) = line.strip_prefix("#define ") {
        return Some(option.trim());
    }
    if !line.starts_with(is_in_a_name) {
        return None;
    }
    let head = line.split(['(', '[', ';']).next()?;
    head.rsplit(' ').next()
}

/// All the text that the driver gets for one file of `glsl/`.
fn source(file: &str, dialect: Dialect, options: &[&str]) -> String {
    let header = match dialect {
        Dialect::Glsl330 => "#version 330 core\n",
        Dialect::Glsl140 => "#version 140\n",
        Dialect::Es300 => {
            "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision mediump sampler2D;\n"
        }
    };
    let mut text = header.to_owned();
    for option in options {
        text.push_str(&format!("#define {option}\n"));
    }
    include(file, dialect, &mut text);
    text
}

/// The name of the file that a line includes.
fn included_file(line: &str) -> Option<&str> {
    Some(line.strip_prefix("#include ")?.trim().trim_matches('"'))
}

/// Adds a file to `text`, with all that it includes. `#line` directives keep the driver's line numbers right.
fn include(name: &str, dialect: Dialect, text: &mut String) {
    let (file_number, file) =
        FILES.files().enumerate().find(|(_, file)| file.path().as_os_str() == name).expect("a file in glsl/");
    let line_directive = |next_line: usize| {
        // Before GLSL 3.30, `#line` numbers the directive itself and not the line after it.
        let line = if dialect == Dialect::Glsl140 { next_line - 1 } else { next_line };
        format!("#line {line} {file_number}\n")
    };
    text.push_str(&line_directive(1));
    for (line_number, line) in (1..).zip(String::from_utf8_lossy(file.contents()).lines()) {
        if let Some(included) = included_file(line) {
            include(included, dialect, text);
            text.push_str(&line_directive(line_number + 1));
        } else {
            text.push_str(line);
            text.push('\n');
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::process::Command;

    use rayon::prelude::*;

    use super::*;
    use crate::gl::angle;
    use crate::render::passes::PASSES;

    /// Every combination of this many neighbouring options is tried.
    const WINDOW: usize = 8;

    /// Every combination of any few neighbouring options, with the other options all off and all on. No variant has
    /// more than one debug view.
    fn variants(shader: &Shader) -> Vec<Vec<&'static str>> {
        let is_debug = |option: &str| option.starts_with("DEBUG");
        // The debug views come last in a list of options.
        let all_on = (1 << shader.options.iter().filter(|option| !is_debug(option)).count()) - 1;
        let mut variants = Vec::new();
        for shift in (0..shader.options.len()).step_by(WINDOW / 2) {
            for bits in 0..1usize << WINDOW {
                for mask in [bits << shift, (bits << shift) ^ all_on] {
                    let chosen = (0..shader.options.len()).filter(|bit| mask >> bit & 1 == 1);
                    variants.push(chosen.map(|bit| shader.options[bit]).collect::<Vec<_>>());
                }
            }
        }
        variants.retain(|options| options.iter().filter(|option| is_debug(option)).count() < 2);
        if shader.draws_through_air() {
            let misty: Vec<_> = variants.iter().map(|options| [options, &[MIST][..]].concat()).collect();
            variants.extend(misty);
        }
        variants
    }

    fn all_shaders() -> Vec<&'static Shader> {
        let mut shaders = vec![&BAKE, &EXACT, &DIRECT, &TERRAIN, &PREVIEW, &OVERLAY, &CUT_SIDE];
        shaders.extend([&WATER, &IMPOSTOR, &CLUMP, &MODEL, &TREE_SHADOW, &BLUR, &PRESENT]);
        shaders.extend(PASSES.iter().flat_map(|pass| pass.shaders.iter().copied()));
        shaders
    }

    /// The words of a stage's source as ANGLE gets it, without its comments, with every option's code.
    fn words_of(file: &str) -> Vec<String> {
        let text = angle::rewrite(&source(file, Dialect::Es300, &[]));
        let words = text.lines().flat_map(|line| without_comment(line).split(|letter| !is_in_a_name(letter)));
        words.map(str::to_owned).collect()
    }

    #[test]
    fn angle_gets_no_flat_input_and_no_do_loop() {
        for file in all_shaders().into_iter().flat_map(|shader| [shader.vertex, shader.fragment]) {
            for word in words_of(file) {
                assert!(!["flat", "do", "while", "continue"].contains(&word.as_str()), "{file} has `{word}`");
            }
        }
    }

    #[test]
    fn the_manual_gives_the_samplers_of_a_bake_and_no_shader_has_more_than_every_driver() {
        /// What OpenGL 3.1 and ES 3.0 guarantee to a fragment shader.
        const GUARANTEED: usize = 16;
        // One more word of the kind is in the header, which sets the samplers' precision.
        let samplers = |file| words_of(file).iter().filter(|word| word.starts_with("sampler")).count() - 1;
        for shader in all_shaders() {
            assert!(samplers(shader.fragment) <= GUARANTEED, "{}", shader.fragment);
            let has_passing_shade = words_of(shader.vertex).iter().any(|word| word == "passingSunlight");
            let allowed = if has_passing_shade { samplers("passing_shade.glsl") } else { 0 };
            assert_eq!(samplers(shader.vertex), allowed, "{} fetches another texture", shader.vertex);
        }
        let claim = format!("A page bake reads at most {},", samplers(BAKE.fragment));
        assert!(include_str!("../../docs/drivers.md").contains(&claim), "{claim}");
    }

    #[test]
    fn a_hosts_default_precision_reaches_none_of_our_numbers() {
        let text = prefixed("host.glsl", "corrie_", "corrie");
        assert!(text.contains("highp vec3 corrieHaze(highp vec3 color, highp vec3 position)"), "{text}");
        assert!(text.contains("highp vec4 point = vec4(position, 1.0);"), "{text}");
    }

    #[test]
    #[ignore = "needs glslangValidator"]
    fn glslang_accepts_every_variant_in_every_dialect() {
        let mut sources = BTreeSet::new();
        for shader in all_shaders() {
            for file in [shader.vertex, shader.fragment] {
                for dialect in [Dialect::Glsl330, Dialect::Glsl140, Dialect::Es300] {
                    let plain = source(file, dialect, &[]);
                    for mut options in variants(shader) {
                        options.retain(|option| plain.contains(option));
                        let text = source(file, dialect, &options);
                        if dialect == Dialect::Es300 && options.len() <= 1 {
                            sources.insert((file, angle::rewrite(&text)));
                        }
                        sources.insert((file, text));
                    }
                }
            }
        }
        let folder = tempfile::tempdir().unwrap();
        let write = |(number, (file, text)): (usize, &(&str, String))| {
            let path = folder.path().join(format!("{number}-{file}"));
            std::fs::write(&path, text).map(|()| path).unwrap()
        };
        let paths: Vec<_> = sources.iter().enumerate().map(write).collect();
        paths.par_chunks(500).for_each(|paths| {
            let output = Command::new("glslangValidator").args(paths).output().expect("glslangValidator");
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        });
    }
}
