//! What each built-in shader lets a material set. Validation, the viewer's panel and the reference
//! page all come from these tables.

mod affected;
mod distance_blur;
mod forest;
mod ground_cover;
mod layer;
mod model;
mod sky;
mod terrain;
mod water;

pub(crate) use affected::Affected;
pub(crate) use distance_blur::DISTANCE_BLUR;
pub(crate) use forest::FOREST;
pub(crate) use ground_cover::GROUND_COVER;
pub(crate) use layer::LAYER;
pub(crate) use model::MODEL;
pub(crate) use sky::SKY;
pub(crate) use terrain::TERRAIN;
pub(crate) use water::WATER;

/// Every kind of material. [`LAYER`] is a part of [`TERRAIN`].
pub(crate) static MATERIALS: [&Declaration; 7] =
    [&TERRAIN, &SKY, &WATER, &GROUND_COVER, &FOREST, &MODEL, &DISTANCE_BLUR];

#[derive(Debug, PartialEq)]
pub(crate) struct Declaration {
    /// The scene node that takes such a material.
    pub name: &'static str,
    pub uniforms: &'static [Uniform],
    pub samplers: &'static [Sampler],
    pub flags: &'static [Flag],
}

#[derive(Debug, PartialEq)]
pub(crate) struct Uniform {
    pub name: &'static str,
    pub default: [f32; 4],
    pub kind: Kind,
    /// The attributes `a` to `d`, as far as they are used.
    pub components: &'static [Component],
    pub meaning: &'static str,
    /// What a renderer has to make again when the value changes.
    pub affected: &'static [Affected],
}

impl Uniform {
    /// Narrows what a change makes out of date. Without this, it is all that any parameter could.
    const fn affects(self, affected: &'static [Affected]) -> Self {
        Self { affected, ..self }
    }

    /// Whether it sets a landscape's light, and nothing else.
    pub fn is_of_the_light(&self) -> bool {
        self.affected == [Affected::Light]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Colour,
    /// Of any length but zero.
    Direction,
}

/// A value outside `min..=max` gets a warning. So does one labelled `min x` that is above a
/// following `max x`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[doc(hidden)]
pub struct Component {
    pub label: &'static str,
    pub min: f32,
    pub max: f32,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Sampler {
    pub name: &'static str,
    /// A path under `data/`.
    pub default: Option<&'static str>,
    pub meaning: &'static str,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Flag {
    /// From 1 to 32.
    pub number: u8,
    /// In full, as in `_F01_Name`.
    pub name: &'static str,
    pub meaning: &'static str,
}

impl Declaration {
    pub fn uniform(&self, name: &str) -> Option<&'static Uniform> {
        self.uniforms.iter().find(|uniform| uniform.name == name)
    }

    pub fn is_terrain(&self) -> bool {
        self.name == TERRAIN.name
    }
}

const RGB: &[Component; 3] = &[range("red", 0.0, 4.0), range("green", 0.0, 4.0), range("blue", 0.0, 4.0)];
const XYZ: &[Component; 3] = &[range("x", -1.0, 1.0), range("y", -1.0, 1.0), range("z", -1.0, 1.0)];

const fn range(label: &'static str, min: f32, max: f32) -> Component {
    Component { label, min, max }
}

/// One to four numbers, with a default for each of the `components`.
const fn numbers<const N: usize>(
    name: &'static str,
    defaults: [f32; N],
    components: &'static [Component; N],
    meaning: &'static str,
) -> Uniform {
    let mut default = [0.0; 4];
    default.split_at_mut(N).0.copy_from_slice(&defaults);
    Uniform { name, default, kind: Kind::Number, components, meaning, affected: Affected::BY_ANY_PARAMETER }
}

const fn colour(name: &'static str, default: [f32; 3], meaning: &'static str) -> Uniform {
    Uniform { kind: Kind::Colour, ..numbers(name, default, RGB, meaning) }
}

const fn direction(name: &'static str, default: [f32; 3], meaning: &'static str) -> Uniform {
    Uniform { kind: Kind::Direction, ..numbers(name, default, XYZ, meaning) }
}

const fn sampler(name: &'static str, default: Option<&'static str>, meaning: &'static str) -> Sampler {
    Sampler { name, default, meaning }
}

/// A single number.
macro_rules! number {
    ($name:literal, $default:literal, $label:literal, $min:literal..=$max:literal, $meaning:literal) => {
        super::numbers($name, [$default], &[super::range($label, $min, $max)], $meaning)
    };
}
use number;

/// A distance at which something starts to change, and the further distance that the change takes.
const FADE: &[Component; 2] = &[range("start", 0.0, 1e6), range("width", 0.0, 1e6)];
const HEIGHTS: &[Component; 2] = &[range("min height", -1e6, 1e6), range("max height", -1e6, 1e6)];
const SIZES: &[Component; 2] = &[range("min size", 0.0, 1000.0), range("max size", 0.0, 1000.0)];
const DRIFT: &[Component; 2] = &[range("x", -100.0, 100.0), range("z", -100.0, 100.0)];
