//! The means to declare what a built-in shader lets a material set. Validation, the viewer's panel and the reference
//! page all come from these declarations.
//!
//! The terrain's declarations are here. Those of every other kind of node are in that kind's file in `scene/kinds/`.

mod affected;
mod layer;
mod plant;
mod terrain;

use super::image::{Averaging, TextureUsage};
pub(crate) use affected::Affected;
pub(crate) use layer::LAYER;
pub(super) use plant::{PLANT_CANOPY, PLANT_SHORE};
pub(crate) use terrain::TERRAIN;

/// All that one kind of material can set.
#[derive(Debug, PartialEq)]
pub(crate) struct Declaration {
    /// The scene node that takes such a material.
    pub name: &'static str,
    pub uniforms: &'static [Uniform],
    pub samplers: &'static [Sampler],
    pub flags: &'static [Flag],
}

impl Declaration {
    pub fn uniform(&self, name: &str) -> Option<&'static Uniform> {
        self.uniforms.iter().find(|uniform| uniform.name == name)
    }

    pub fn sampler(&self, name: &str) -> Option<&'static Sampler> {
        self.samplers.iter().find(|sampler| sampler.name == name)
    }

    /// Whether this is the terrain's material, which alone has layers and may name a shader.
    pub fn is_terrain(&self) -> bool {
        self.name == TERRAIN.name
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Uniform {
    pub name: &'static str,
    pub default: [f32; 4],
    pub kind: Kind,
    /// The attributes `a` to `d`, as far as they are used.
    pub components: &'static [Component],
    /// For the reference page and the panel's tooltip: what the uniform is for, and then how it works.
    pub meaning: &'static str,
    /// What a renderer has to make again when the value changes.
    pub affected: &'static [Affected],
}

impl Uniform {
    /// Narrows what a change makes out of date. Without this, a change affects all that any parameter could.
    pub(super) const fn affects(self, affected: &'static [Affected]) -> Self {
        Self { affected, ..self }
    }

    /// Whether the uniform sets a landscape's light, and nothing else.
    pub fn is_of_the_light(&self) -> bool {
        self.affected == [Affected::Light]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Colour,
    /// A vector of any length but zero.
    Direction,
}

/// One of a uniform's numbers. A value outside `min..=max` gets a warning. So does a component labelled `min x`
/// whose value is above that of a following `max x`.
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
    /// The built-in texture that serves where a material names none, as a path under `data/`.
    pub default: Option<&'static str>,
    pub meaning: &'static str,
    pub(super) usage: TextureUsage,
    /// How the texture's mipmaps are made, and so how a large picture is halved when it is loaded. `None` keeps it whole.
    pub(super) averaging: Option<Averaging>,
}

impl Sampler {
    /// Marks a texture that holds normals, heights or weights, and no colour.
    pub(super) const fn holding_data(self) -> Self {
        Self { usage: TextureUsage::Data, ..self }
    }

    /// Marks a texture whose transparent parts are cut away.
    pub(super) const fn holding_cutouts(self) -> Self {
        Self { averaging: Some(Averaging::ByAlpha), ..self }
    }

    /// Marks the colour of a terrain's layer.
    pub(super) const fn holding_albedo(self) -> Self {
        Self { averaging: Some(Averaging::RoundedUp), ..self }
    }

    /// Marks a texture that decides where layers lie. Plants and a host's questions follow it texel by texel.
    pub(super) const fn placing_layers(self) -> Self {
        Self { averaging: None, ..self }
    }

    /// Marks a texture that holds a whole sky, which may be far brighter than white.
    pub(super) const fn holding_panorama(self) -> Self {
        Self { usage: TextureUsage::Panorama, ..self }
    }
}

#[derive(Debug, PartialEq)]
pub(crate) struct Flag {
    /// From 1 to 32.
    pub number: u8,
    /// The full name, as in `_F01_Name`.
    pub name: &'static str,
    pub meaning: &'static str,
}

/// The components of a colour, which may be brighter than white.
const RGB: &[Component; 3] = &[range("red", 0.0, 4.0), range("green", 0.0, 4.0), range("blue", 0.0, 4.0)];
/// The components of a direction.
const XYZ: &[Component; 3] = &[range("x", -1.0, 1.0), range("y", -1.0, 1.0), range("z", -1.0, 1.0)];
/// The distance from the camera at which something starts to change, and the further distance that the change takes.
pub(super) const FADE: &[Component; 2] = &[range("start", 0.0, 1e6), range("width", 0.0, 1e6)];
/// A range of world heights.
pub(super) const HEIGHTS: &[Component; 2] = &[range("min height", -1e6, 1e6), range("max height", -1e6, 1e6)];
/// A range of heights above the level of the water.
const SHORE_BAND: &[Component; 2] = &[range("min height", -50.0, 50.0), range("max height", -50.0, 50.0)];
/// A range of sizes, in world units.
pub(super) const SIZES: &[Component; 2] = &[range("min size", 0.0, 1000.0), range("max size", 0.0, 1000.0)];
/// A level velocity.
pub(super) const DRIFT: &[Component; 2] = &[range("x", -100.0, 100.0), range("z", -100.0, 100.0)];

/// A component whose values lie in `min..=max`.
pub(super) const fn range(label: &'static str, min: f32, max: f32) -> Component {
    Component { label, min, max }
}

/// A uniform of one to four numbers, with a default for each of the `components`.
pub(super) const fn numbers<const N: usize>(
    name: &'static str,
    defaults: [f32; N],
    components: &'static [Component; N],
    meaning: &'static str,
) -> Uniform {
    let mut default = [0.0; 4];
    let (used, _) = default.split_at_mut(N);
    used.copy_from_slice(&defaults);
    Uniform { name, default, kind: Kind::Number, components, meaning, affected: Affected::BY_ANY_PARAMETER }
}

/// A uniform of a single number: its name, its default, the label and the range of its slider, and its meaning.
macro_rules! number {
    ($name:literal, $default:literal, $label:literal, $min:literal..=$max:literal, $meaning:literal) => {
        $crate::assets::parameters::numbers(
            $name,
            [$default],
            &[$crate::assets::parameters::range($label, $min, $max)],
            $meaning,
        )
    };
}
pub(super) use number;

pub(super) const fn colour(name: &'static str, default: [f32; 3], meaning: &'static str) -> Uniform {
    Uniform { kind: Kind::Colour, ..numbers(name, default, RGB, meaning) }
}

const fn direction(name: &'static str, default: [f32; 3], meaning: &'static str) -> Uniform {
    Uniform { kind: Kind::Direction, ..numbers(name, default, XYZ, meaning) }
}

/// A sampler whose texture holds colours.
pub(super) const fn sampler(
    name: &'static str,
    default: Option<&'static str>,
    meaning: &'static str,
) -> Sampler {
    Sampler { name, default, meaning, usage: TextureUsage::Colour, averaging: Some(Averaging::Plain) }
}
