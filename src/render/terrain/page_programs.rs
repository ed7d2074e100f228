//! The variants of `terrain.frag` that one landscape is compiled in. Each chunk gets the cheapest that will do.

use nalgebra::{Point3, Vector3};

use super::gloss;
use super::materials::Materials;
use super::pages::Shown;
use super::shading::Shading;
use crate::gl::Program;
use crate::render::passing_shade::PassingShadeOptions;
use crate::render::resources::{Resources, SharedProgram};
use crate::render::shaders;
use crate::render::view::{Role, View};
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::quadtree::tile::Tile;

/// A chunk of up to this many texels of the clouds' map a side looks their shadow up only at its vertices. More is
/// faster, and shows the triangles of level ground in a shadow's edge.
const WIDEST_UNDER_CLOUDS: f64 = 2.5;

/// How a tile's pages are read. Tiles are drawn in this order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// From one page that is up to date.
    OnePage,
    /// From a page that is fading in, and the older page that still shows through it.
    Fade,
    /// From an outdated page and its previews.
    Previews,
}

/// What a chunk fetches at each pixel, beside its page.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Extras {
    clouds: bool,
    host_shadows: bool,
    gloss: bool,
}

impl Extras {
    /// How many combinations there are.
    const COUNT: u32 = 8;

    fn from_bits(bits: u32) -> Self {
        Self { clouds: bits & 4 != 0, host_shadows: bits & 2 != 0, gloss: bits & 1 != 0 }
    }

    fn bits(self) -> u32 {
        u32::from(self.clouds) * 4 + u32::from(self.host_shadows) * 2 + u32::from(self.gloss)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct PageVariant {
    pub reading: Reading,
    pub extras: Extras,
}

/// A set of variants, with one bit for each.
#[derive(Default)]
pub(super) struct VariantSet(u32);

impl VariantSet {
    fn bit(variant: PageVariant) -> u32 {
        1 << (variant.reading as u32 * Extras::COUNT + variant.extras.bits())
    }

    pub fn insert(&mut self, variant: PageVariant) {
        self.0 |= Self::bit(variant);
    }

    pub fn contains(&self, variant: PageVariant) -> bool {
        self.0 & Self::bit(variant) != 0
    }
}

/// One landscape's program for every variant that a chunk can ask for.
pub(super) struct PagePrograms {
    /// Has each extra that any chunk can need.
    fullest: Extras,
    /// In the order of drawing. Chunks that fetch the clouds at their vertices are near, and so come first.
    programs: Vec<(PageVariant, SharedProgram)>,
}

impl PagePrograms {
    pub fn new(resources: &mut Resources, materials: &Materials) -> Self {
        let options = materials.options;
        let shade = options.passing_shade;
        let fullest = Extras { clouds: shade.clouds, host_shadows: shade.host, gloss: options.is_glossy };
        let mut programs = Vec::new();
        for reading in [Reading::OnePage, Reading::Fade, Reading::Previews] {
            for extras in (0..Extras::COUNT).filter(|bits| bits & !fullest.bits() == 0).map(Extras::from_bits)
            {
                // Tiles that are drawn alone are few, and not worth a variant that spares a fetch of the clouds.
                if reading != Reading::OnePage && extras.clouds != fullest.clouds {
                    continue;
                }
                let defines = PassingShadeOptions { host: extras.host_shadows, ..shade }.with(&[
                    ("HAZE", options.is_hazy),
                    ("PREVIEWS", reading == Reading::Previews),
                    ("FADE", reading == Reading::Fade),
                    ("CLOUDS_AT_PIXELS", extras.clouds),
                    ("GLOSS", extras.gloss),
                ]);
                programs
                    .push((PageVariant { reading, extras }, resources.program(&shaders::TERRAIN, &defines)));
            }
        }
        Self { fullest, programs }
    }

    /// Whether any of the programs changes the sunlight that a page holds.
    pub fn relight(&self) -> bool {
        self.fullest.bits() != 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (PageVariant, &Program)> {
        self.programs.iter().map(|(variant, program)| (*variant, &***program))
    }
}

/// The ball within which the host's objects cast shadows, in local space.
struct Ball {
    middle: Point3<f64>,
    radius: f64,
}

/// Chooses the extras for the chunks of one view.
pub(super) struct ExtrasChoice {
    /// Has each extra that any chunk of the view can need.
    fullest: Extras,
    host_shadows: Option<Ball>,
    /// Whether any layer has gloss. Otherwise only wet shores have.
    has_glossy_layer: bool,
    /// In local space.
    eye: Point3<f64>,
    /// In local space.
    to_sun: Vector3<f64>,
    /// The widest chunk that looks the clouds up at its vertices, in lattice steps.
    widest_under_clouds: f64,
}

impl ExtrasChoice {
    pub fn new(programs: &PagePrograms, view: &View, shading: &Shading) -> Self {
        let ground = &shading.ground;
        let shade = &view.passing_shade;
        let [step_x, step_z] = ground.lattice_step();
        let cloud_texel = shade.clouds.as_ref().map_or(0.0, |clouds| clouds.texel_width());
        let host = shade.host.as_ref().filter(|host| host.strength > 0.0);
        // In the water's passes, ripples hide a highlight, and the triangles in a cloud's shadow.
        let is_picture = view.role == Role::Main;
        let widest = if is_picture { cloud_texel * WIDEST_UNDER_CLOUDS } else { f64::INFINITY };
        Self {
            fullest: Extras { gloss: programs.fullest.gloss && is_picture, ..programs.fullest },
            host_shadows: host.map(|host| Ball {
                middle: ground.to_local.transform_point(&host.middle),
                radius: host.range,
            }),
            has_glossy_layer: shading.materials.has_glossy_layer,
            eye: ground.to_local.transform_point(&view.eye),
            to_sun: ground.to_local.transform_vector(&shading.light.lighting.to_sun),
            widest_under_clouds: widest / step_x.max(step_z),
        }
    }

    /// The extras of a tile with these local `bounds`, if all its chunks are drawn with one program.
    pub fn for_tile(&self, bounds: &Aabb, shown: &Shown) -> Extras {
        let is_in_range = |ball: &Ball| bounds.distance(&ball.middle) < ball.radius;
        let is_glossy =
            shown.front.page.is_glossy || shown.behind.is_some_and(|behind| behind.page.is_glossy);
        let may_have_highlight =
            || self.has_glossy_layer || gloss::may_mirror(bounds, &self.eye, &self.to_sun);
        Extras {
            clouds: self.fullest.clouds,
            host_shadows: self.fullest.host_shadows && self.host_shadows.as_ref().is_some_and(is_in_range),
            gloss: self.fullest.gloss && is_glossy && may_have_highlight(),
        }
    }

    /// The extras of one chunk of a tile. A batch's chunks are all of one size, so this parts no batch.
    pub fn for_chunk(&self, of_tile: Extras, chunk: Tile) -> Extras {
        Extras { clouds: of_tile.clouds && f64::from(chunk.size()) > self.widest_under_clouds, ..of_tile }
    }
}
