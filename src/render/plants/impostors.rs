//! Pictures of a tree from all sides of the sun and from four heights, which stand in for it far away.
//!
//! The tree turns with the viewer in them, so its outline does not jump from one picture to the next.
//!
//! Like the view-dependent billboards of Maciel and Shirley, "Visual Navigation of Large Environments Using Textured
//! Clusters" (1995), but chosen by the sun's bearing.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use nalgebra::{Rotation3, Vector3};
use rayon::prelude::*;

use crate::Error;
use crate::assets::Mesh;
use crate::gl::{Filter, Gpu, Program, Texture, TextureSpec};
use crate::render::images::{Content, Mipmaps, Texels};
use crate::render::planted_forest::PlantedForest;
use crate::render::resources::Same;
use crate::render::scheduler::{Recipe, Task, Urgency};
use crate::render::settings::QualityPreset;
use crate::world::light::lighting::Lighting;
use crate::world::math::to_byte;
use crate::world::plants::crown_occlusion::{CrownOcclusion, OpaqueCore, TreeExtent, WHOLE};
use crate::world::plants::tree_model::{Fragment, TreeModel};

const ELEVATIONS: u32 = 4;
/// Between two rows of pictures, in radians.
const ELEVATION_STEP: f32 = 0.42;
/// Clear space around a tree, so that mipmaps do not mix neighbours.
const MARGIN: f32 = 1.08;

/// Seen from steeper than this sine, trees hide little of each other.
const STEEPEST_OCCLUSION: f32 = 0.3;

/// The pictures are drawn in a rounded light, which the shader scales to the real one. It has this many
/// balances of sun and sky, and suns this many radians apart.
const LIGHT_BALANCES: f32 = 12.0;
const SUN_STEP: f64 = 0.17;
/// Pictures are drawn this many texels high and then scaled down, so that thin branches stay thin.
const DRAWN_HEIGHT: u32 = 256;
/// The heights of the cones that are tried around a tree of height 1. A taller one may be narrower.
const CONE_HEIGHTS: [f32; 3] = [1.05, 1.15, 1.3];
/// Up to this height, a cone fits closely enough to hide others as a pointed tree.
const TALLEST_POINTED: f32 = 1.2;
/// Clear space below and above a tree, in its heights, as in `impostor.vert`.
const PADDING: f32 = 0.02;
/// A core is probed on a grid of this side at each place, and counts where so many probes are opaque. Fewer would hide
/// more trees, through gaps that show.
const PROBES: usize = 5;
const OPAQUE_PROBES: usize = 18;
/// What those probes span, as shares of the crown's radius and of the picture's height.
const PROBED_SPAN: [f32; 2] = [1.0 / 8.0, 1.0 / 16.0];
/// An upright face gets this much less of the sky's light, as in `model.vert`.
const SIDE_SHADE: f32 = 0.15;
/// Other digits of a tree's turn than those that mirror it.
const STAGGER_DIGITS: f32 = 7.0;
/// A cropped card keeps this much more below and above, for the eye's way to the next batch. Where more than the
/// last share of its height shows, the top is not worth cropping.
const CROP_MARGINS: [f32; 2] = [0.03, 0.1];
const HIGHEST_CROP: f32 = 0.6;

/// How the pictures lie in their texture.
#[derive(Clone, Copy, PartialEq)]
struct Layout {
    /// From how many sides the tree is drawn.
    bearings: u32,
    /// The height at which each picture is drawn, in texels.
    drawn_height: u32,
    /// The height of each picture in the texture.
    kept_height: u32,
    filter: Filter,
}

/// What the impostors of one kind of tree are drawn from. Forests with equal recipes share them.
#[derive(PartialEq)]
pub(in crate::render) struct ImpostorRecipe {
    model: Same<TreeModel>,
    mesh: Same<Mesh>,
    layout: Layout,
    lighting: Lighting,
    translucency: f32,
}

impl Recipe for ImpostorRecipe {
    const TASK: Task = Task::DrawImpostors;

    fn urgency_of(&self, wanted: &Self) -> Urgency {
        if self.model == wanted.model && self.layout == wanted.layout {
            Urgency::Outdated
        } else {
            Urgency::Missing
        }
    }
}

impl ImpostorRecipe {
    pub fn new(planted: &PlantedForest, lighting: &Lighting, preset: &QualityPreset, gpu: &Gpu) -> Self {
        let [bearings, height] = preset.impostors;
        // Each picture is half as wide as it is high, and a row of them must fit the widest texture.
        let drawn_height = (gpu.limits.texture_size * 2 / bearings).min(DRAWN_HEIGHT);
        Self {
            model: Same(planted.model.clone()),
            mesh: Same(planted.node.mesh.clone()),
            layout: Layout {
                bearings,
                drawn_height,
                kept_height: height.min(drawn_height),
                filter: preset.filter,
            },
            lighting: rounded(lighting),
            translucency: planted.translucency(),
        }
    }

    pub fn is_for(&self, planted: &PlantedForest) -> bool {
        Arc::ptr_eq(&self.model.0, &planted.model) && self.translucency == planted.translucency()
    }

    /// The slow part, for any thread.
    pub fn draw(&self) -> DrawnImpostors {
        let Layout { bearings, drawn_height, kept_height, filter } = self.layout;
        let outline = Outline::of(&self.mesh.0);
        let cell = [drawn_height / 2, drawn_height];
        let pictures =
            draw_pictures(&self.model.0, outline, (&self.lighting, self.translucency), bearings, cell);
        let spec = TextureSpec {
            levels: kept_height.ilog2() - 2,
            filter,
            ..TextureSpec::plain(pictures.size.map(|side| side * kept_height / drawn_height))
        };
        DrawnImpostors {
            core: outline.core(&pictures, cell),
            mipmaps: Mipmaps::new(vec![(pictures, Content::Cutout)], spec),
            outline,
            bearings,
            baked_in: self.lighting,
        }
    }
}

/// Impostors that are not on the GPU yet.
pub(in crate::render) struct DrawnImpostors {
    mipmaps: Mipmaps,
    outline: Outline,
    core: OpaqueCore,
    bearings: u32,
    baked_in: Lighting,
}

impl DrawnImpostors {
    pub fn upload(self, gpu: &Gpu) -> Result<Impostors, Error> {
        let Self { mipmaps, outline, core, bearings, baked_in } = self;
        Ok(Impostors { texture: mipmaps.upload(gpu)?, outline, core, bearings, baked_in })
    }
}

/// A light that gives a tree about the same shading as `lighting`, at a brightness of 1, from the side of +z.
fn rounded(lighting: &Lighting) -> Lighting {
    let share = lighting.sun.zip_map(&lighting.ambient, |sun, sky| {
        // Never all sun: the shader divides by what is left in a tree's shade.
        ((sun / (sun + sky).max(1e-6) * LIGHT_BALANCES).round()).clamp(0.0, LIGHT_BALANCES - 1.0)
            / LIGHT_BALANCES
    });
    let (sin, cos) = ((lighting.to_sun.y.clamp(-1.0, 1.0).asin() / SUN_STEP).round() * SUN_STEP).sin_cos();
    let unscaled = Lighting {
        to_sun: Vector3::new(0.0, sin, cos),
        sun: share,
        ambient: share.map(|share| 1.0 - share),
        linear: lighting.linear,
        brightest: 1.0,
        sky_direction: 0.0,
        bounce: Vector3::zeros(),
    };
    let full = unscaled.light(1.0, 1.0);
    Lighting {
        sun: unscaled.sun.component_div(&full),
        ambient: unscaled.ambient.component_div(&full),
        ..unscaled
    }
}

pub(in crate::render) struct Impostors {
    texture: Texture,
    outline: Outline,
    core: OpaqueCore,
    bearings: u32,
    pub(super) baked_in: Lighting,
}

/// Which picture stands in for a tree, and how much of it is drawn.
pub(super) struct Card {
    pub column: u8,
    pub row: u8,
    pub mirrored: bool,
    /// The top edge's share of the bottom edge's width. The picture is cropped to that, not squeezed.
    pub taper: f32,
    /// The shares of the picture's height between which it is drawn.
    pub crop: [f32; 2],
}

/// A shape that holds a tree of height 1 from every side.
#[derive(Clone, Copy)]
struct Outline {
    radius: f32,
    height: f32,
    /// The top's share of the width. A conifer fits in a triangle, which halves the cost of drawing it.
    taper: f32,
}

impl Outline {
    fn of(mesh: &Mesh) -> Self {
        let [mesh_height, mesh_radius] = mesh.height_and_radius();
        let profile = || mesh.positions.iter().map(|[x, y, z]| (x.hypot(*z) / mesh_height, y / mesh_height));
        let cone = |height: f32| Self {
            radius: profile().map(|(radius, y)| radius / (1.0 - y / height)).fold(1e-3, f32::max),
            height,
            taper: 0.0,
        };
        let area = |outline: &Self| outline.radius * outline.height * (1.0 + outline.taper);
        let cylinder = Self { radius: mesh_radius, height: 1.0, taper: 1.0 };
        let shapes = CONE_HEIGHTS.map(cone).into_iter().chain([cylinder]);
        shapes.min_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(cylinder)
    }

    /// Half the width, the bottom and the top of the picture, seen from an elevation of this sine and cosine.
    /// `impostor.vert` frames its cards alike.
    fn frame(&self, sin: f32, cos: f32) -> [f32; 3] {
        let radius = self.radius * MARGIN;
        let top = (self.height * cos + radius * self.taper * sin).max(radius * sin);
        [radius, -radius * sin - PADDING, top + PADDING]
    }

    /// Where the first picture, of size `cell`, is nearly all opaque.
    fn core(&self, pictures: &Texels, cell: [u32; 2]) -> OpaqueCore {
        let ([_, bottom, top], [width, height]) = (self.frame(0.0, 1.0), cell.map(|side| side as f32));
        OpaqueCore::of(|offset, up| {
            let opaque = (0..PROBES * PROBES).filter(|sample| {
                let [across, along] =
                    [sample % PROBES, sample / PROBES].map(|step| step as f32 / (PROBES - 1) as f32 - 0.5);
                let x = (0.5 + (offset + across * PROBED_SPAN[0]) / 2.0) * width;
                let y = (up + along * PROBED_SPAN[1] - bottom) / (top - bottom) * height;
                let [x, y] = [x.min(width - 1.0), y.min(height - 1.0)].map(|at| at as usize);
                pictures.rgba[y * pictures.size[0] as usize + x][3] > 127
            });
            opaque.count() >= OPAQUE_PROBES
        })
    }
}

/// A row of pictures of size `cell` for each elevation. Along a row only the light changes.
fn draw_pictures(
    model: &TreeModel,
    outline: Outline,
    (lighting, translucency): (&Lighting, f32),
    bearings: u32,
    cell: [u32; 2],
) -> Texels<'static> {
    // The viewer is on +z, `column` steps round from the sun.
    let sun = |column| {
        Rotation3::new(Vector3::y() * (column as f32 / bearings as f32 * -TAU))
            * lighting.to_sun.cast::<f32>()
    };
    let suns: Vec<_> = (0..bearings).map(sun).collect();
    // As `model.vert` lights a mesh.
    let lit = |fragment: &Option<Fragment>, to_sun: &Vector3<f32>| {
        let Some(Fragment { albedo, normal, .. }) = fragment else { return [0; 4] };
        let sun = (normal.dot(to_sun) + translucency).max(0.0) / (1.0 + translucency);
        albedo
            .component_mul(&lighting.light(sun, 1.0 - SIDE_SHADE + SIDE_SHADE * normal.y))
            .push(1.0)
            .map(to_byte)
            .into()
    };
    let row = |row: u32| {
        let elevation = row as f32 * ELEVATION_STEP;
        let frame = outline.frame(elevation.sin(), elevation.cos());
        let picture = model.draw(elevation, frame, cell.map(|side| side as usize));
        let lines = picture.chunks(cell[0] as usize).flat_map(|line| suns.iter().map(move |sun| (line, sun)));
        lines.flat_map(|(line, sun)| line.iter().map(move |fragment| lit(fragment, sun))).collect::<Vec<_>>()
    };
    let rows: Vec<_> = (0..ELEVATIONS).into_par_iter().map(row).collect();
    Texels { size: [cell[0] * bearings, cell[1] * ELEVATIONS], rgba: rows.concat().into() }
}

impl Impostors {
    /// The shares of a tree's height between which it shows past nearer ones. Those must come first.
    pub fn showing(
        &self,
        occlusion: &mut CrownOcclusion,
        root: Vector3<f32>,
        [height, width]: [f32; 2],
    ) -> Option<[f32; 2]> {
        if -root.y > STEEPEST_OCCLUSION * root.norm() {
            return Some(WHOLE);
        }
        let Outline { radius, taper, .. } = self.outline;
        let radius = radius * MARGIN * width;
        occlusion.add(
            &TreeExtent {
                root,
                height,
                radius,
                pointed: taper == 0.0 && self.outline.height < TALLEST_POINTED,
            },
            &self.core,
        )
    }

    /// The card for a tree at `root` from the eye, of which the part between two shares of its height shows.
    pub(super) fn card(&self, root: Vector3<f32>, turn: f32, [from, to]: [f32; 2], sun_bearing: f32) -> Card {
        let sin = (-root.y / root.norm().max(1e-6)).max(0.0);
        let cos = (1.0 - sin * sin).max(0.0).sqrt();
        // A tree's own turn varies which side shows, and staggers the changes of picture across a forest.
        let (mirrored, stagger) = (turn < TAU / 2.0, (turn * STAGGER_DIGITS).rem_euclid(1.0) - 0.5);
        let bearing = ((-root.x).atan2(-root.z) - sun_bearing) * if mirrored { -1.0 } else { 1.0 };
        let column = (bearing / TAU * self.bearings as f32 + stagger).round() as i32;
        let elevation = sin * (1.0 + (FRAC_PI_2 - 1.0) * sin.powi(4));
        let row = ((elevation / ELEVATION_STEP + stagger * 0.5 + 0.5) as u8).min(ELEVATIONS as u8 - 1);
        let [_, bottom, top] = self.outline.frame(sin, cos);
        Card {
            column: column.rem_euclid(self.bearings as i32) as u8,
            row,
            mirrored,
            taper: if row == 0 { self.outline.taper } else { 1.0 },
            crop: [
                ((from * cos - CROP_MARGINS[0]) / (top - bottom)).max(0.0),
                if to < HIGHEST_CROP { to + CROP_MARGINS[1] } else { 1.0 },
            ],
        }
    }

    pub fn set(&self, program: &Program) {
        let Outline { radius, height, taper } = self.outline;
        program
            .texture("uMap", &self.texture)
            .set("uOutline", [radius * MARGIN, height, taper])
            .set("uCellSize", [self.bearings, ELEVATIONS].map(|count| (count as f32).recip()));
    }
}
