//! Puts the built-in shaders together from the files in `glsl/`.

use std::fmt::Write;

use include_dir::{Dir, include_dir};

use crate::gl::{Gpu, Program, ShaderFault};
use crate::{Dialect, Error};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/glsl");

/// A pair of shaders, and the options that it can be compiled with.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Shader {
    /// The name of a file in `glsl/`.
    pub vertex: &'static str,
    /// The name of a file in `glsl/`.
    pub fragment: &'static str,
    /// The vertex inputs, in the order of their locations.
    pub attributes: &'static [&'static str],
    /// The names that its `#ifdef`s ask for.
    pub options: &'static [&'static str],
}

const fn shader(
    [vertex, fragment]: [&'static str; 2],
    attributes: &'static [&'static str],
    options: &'static [&'static str],
) -> Shader {
    Shader { vertex, fragment, attributes, options }
}

const MATERIAL_OPTIONS: &[&str] = &[
    "HAZE",
    "TENTS",
    "SHARP_BLEND",
    "OVER_FOUR_LAYERS",
    "FITTED_LAYERS",
    "SIZED_LAYERS",
    "HEIGHT_BLEND",
    "DETILING",
    "BUMPS",
    "RELIEF",
    "VARIATION",
    "LIGHT_MAP",
    "CANOPY",
    "TREE_SHADOWS",
    "SPLAT",
    "PAINT",
    "COLOR_MAP",
    "SAMPLER_OPTIONS",
    "DEBUG_WEIGHTS",
    "DEBUG_NORMALS",
    "DEBUG_LOD",
];
/// Those that do not concern the layers' maps.
pub(super) const PREVIEW_OPTIONS: &[&str] = &[
    "OVER_FOUR_LAYERS",
    "TENTS",
    "SHARP_BLEND",
    "VARIATION",
    "LIGHT_MAP",
    "CANOPY",
    "TREE_SHADOWS",
    "SPLAT",
    "COLOR_MAP",
    "DEBUG_WEIGHTS",
    "DEBUG_NORMALS",
];

pub(super) const CHUNK_ATTRIBUTES: &[&str] = &["aChunkGrid", "aChunkHeights"];

pub(super) static BAKE: Shader = shader(["bake.vert", "bake.frag"], &["aPosition"], MATERIAL_OPTIONS);
pub(super) static EXACT: Shader = shader(["exact.vert", "exact.frag"], &["aPosition"], MATERIAL_OPTIONS);
pub(super) static DIRECT: Shader = shader(["direct.vert", "exact.frag"], CHUNK_ATTRIBUTES, MATERIAL_OPTIONS);
pub(super) static TERRAIN: Shader =
    shader(["terrain.vert", "terrain.frag"], CHUNK_ATTRIBUTES, &["HAZE", "PREVIEWS", "FADE"]);
pub(super) static PREVIEW: Shader =
    shader(["preview.vert", "preview.frag"], &["aCorner", "aGround", "aEye"], PREVIEW_OPTIONS);
pub(super) static OVERLAY: Shader = shader(["overlay.vert", "overlay.frag"], CHUNK_ATTRIBUTES, &["LINES"]);
pub(super) static CUT_SIDE: Shader = shader(["cut_side.vert", "cut_side.frag"], CHUNK_ATTRIBUTES, &[]);
pub(super) static WATER: Shader =
    shader(["water.vert", "water.frag"], CHUNK_ATTRIBUTES, &["TWO_RIPPLES", "BOUNDED", "STAND_IN"]);
pub(super) static IMPOSTOR: Shader = shader(
    ["impostor.vert", "card.frag"],
    &["aTree", "aGirth", "aCorner", "aLook"],
    &["MULTISAMPLED", "FADES"],
);
pub(super) static CLUMP: Shader =
    shader(["clump.vert", "card.frag"], &["aClump", "aCorner", "aGround", "aLook"], &["MULTISAMPLED"]);
pub(super) static MODEL: Shader = shader(
    ["model.vert", "model.frag"],
    &["aPosition", "aNormal", "aUv", "aColor"],
    &["MULTISAMPLED", "FADES"],
);
pub(super) static TREE_SHADOW: Shader = shader(["tree_shadow.vert", "tree_shadow.frag"], &["aCorner"], &[]);
pub(super) static BLUR: Shader = shader(["screen.vert", "blur.frag"], &["aCorner"], &["GATHER"]);
pub(super) static PRESENT: Shader = shader(["screen.vert", "present.frag"], &["aCorner"], &["BLUR", "DEPTH"]);

impl Shader {
    pub fn compile(&self, gpu: &Gpu, options: &[&str]) -> Result<Program, Error> {
        debug_assert!(options.iter().all(|option| self.options.contains(option)));
        log::debug!("compiling {} and {} with {options:?}", self.vertex, self.fragment);
        let [vertex, fragment] = [self.vertex, self.fragment].map(|file| source(file, gpu.dialect, options));
        let program = Program::tuned(gpu, &vertex, &fragment, self.attributes);
        // In a log, the driver's messages must follow the shader that they are about.
        let waits = log::log_enabled!(log::Level::Debug);
        program
            .and_then(|program| if waits { program.check().map(|()| program) } else { Ok(program) })
            .map_err(|fault| self.refusal(options, &fault))
    }

    pub fn refusal(&self, options: &[&str], fault: &ShaderFault) -> Error {
        let numbered =
            FILES.files().enumerate().map(|(number, file)| format!("{number} {}", file.path().display()));
        Error::Gl(format!(
            "the driver refuses the built-in shader {} with {options:?}; another `--gl` may work\n{}\nfile numbers: {}",
            self.fragment,
            fault.log.trim_end(),
            numbered.collect::<Vec<_>>().join(", ")
        ))
    }
}

/// A file with all that it includes, and with `prefix` before each global name that does not start with `kept`.
pub(super) fn prefixed(file: &str, prefix: &str, kept: &str) -> String {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let mut text = String::new();
    include(file, Dialect::Glsl330, &mut text);
    let lines = || text.lines().filter(|line| !line.starts_with("#line"));
    // What a line at the margin declares stands last before its first bracket or semicolon.
    let heads = lines()
        .filter(|line| line.starts_with(is_word))
        .filter_map(|line| line.split(['(', '[', ';']).next());
    let names: Vec<_> =
        heads.filter_map(|head| head.rsplit(' ').next()).filter(|name| !name.starts_with(kept)).collect();
    let pieces = lines().flat_map(|line| line.split_inclusive(|letter| !is_word(letter)).chain(["\n"]));
    let is_global = |piece: &str| names.contains(&piece.trim_end_matches(|letter| !is_word(letter)));
    pieces.flat_map(|piece| [if is_global(piece) { prefix } else { "" }, piece]).collect()
}

fn source(file: &str, dialect: Dialect, options: &[&str]) -> String {
    let mut text = match dialect {
        Dialect::Glsl330 => "#version 330 core\n",
        Dialect::Glsl140 => "#version 140\n",
        Dialect::Es300 => {
            "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision mediump sampler2D;\n"
        }
    }
    .to_owned();
    text.extend(options.iter().map(|option| format!("#define {option}\n")));
    include(file, dialect, &mut text);
    text
}

fn include(name: &str, dialect: Dialect, text: &mut String) {
    let (number, file) =
        FILES.files().enumerate().find(|(_, file)| file.path().as_os_str() == name).expect("a file in glsl/");
    // Before GLSL 3.30, `#line` numbers the directive itself and not the line after it.
    let resume = |text: &mut String, line: usize| {
        writeln!(text, "#line {} {number}", line - usize::from(dialect == Dialect::Glsl140))
    };
    let _ = resume(text, 1);
    for (index, line) in String::from_utf8_lossy(file.contents()).lines().enumerate() {
        let _ = match line.strip_prefix("#include ") {
            Some(quoted) => {
                include(quoted.trim().trim_matches('"'), dialect, text);
                resume(text, index + 2)
            }
            None => writeln!(text, "{line}"),
        };
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::process::Command;

    use rayon::prelude::*;

    use super::*;
    use crate::render::passes::PASSES;

    /// Of this many options, every combination is tried.
    const WINDOW: usize = 8;

    /// Every combination of any few neighbouring options, with the others all off and all on; but of the debug
    /// views only one at a time.
    fn variants(shader: &Shader) -> impl Iterator<Item = Vec<&'static str>> {
        let (count, is_debug) = (shader.options.len(), |option: &&str| option.starts_with("DEBUG"));
        let all_on = (1 << shader.options.iter().filter(|option| !is_debug(option)).count()) - 1;
        let masks = (0..count).step_by(WINDOW / 2).flat_map(move |shift| {
            (0..1usize << WINDOW).flat_map(move |bits| [bits << shift, (bits << shift) ^ all_on])
        });
        let chosen = |mask: usize| {
            (0..).zip(shader.options).filter(move |(bit, _)| mask >> bit & 1 == 1).map(|(_, option)| *option)
        };
        let all = masks.map(move |mask| chosen(mask).collect::<Vec<_>>());
        all.filter(move |options| options.iter().copied().filter(is_debug).count() < 2)
    }

    #[test]
    #[ignore = "needs glslangValidator"]
    fn glslang_accepts_every_variant_in_every_dialect() {
        let mut sources = BTreeSet::new();
        for shader in [
            &BAKE,
            &EXACT,
            &DIRECT,
            &TERRAIN,
            &PREVIEW,
            &OVERLAY,
            &CUT_SIDE,
            &WATER,
            &IMPOSTOR,
            &CLUMP,
            &MODEL,
            &TREE_SHADOW,
            &BLUR,
            &PRESENT,
        ]
        .into_iter()
        .chain(PASSES.iter().flat_map(|pass| pass.shaders.iter().copied()))
        {
            for (file, dialect) in [shader.vertex, shader.fragment].into_iter().flat_map(|file| {
                [Dialect::Glsl330, Dialect::Glsl140, Dialect::Es300].map(|dialect| (file, dialect))
            }) {
                let plain = source(file, dialect, &[]);
                for mut options in variants(shader) {
                    options.retain(|option| plain.contains(option));
                    sources.insert((file, source(file, dialect, &options)));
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
