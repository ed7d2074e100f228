//! Pictures of a tree from all sides of the sun and from four heights, which stand in for it far away.
//!
//! The tree turns with the viewer in them, so its outline does not jump from one picture to the next.

use std::f32::consts::{FRAC_PI_2, TAU};

use nalgebra::{Matrix4, Point3, Rotation3, Vector3};

use super::models::{Instance, Models};
use super::{PlantContext, PlantedForest};
use crate::gl::{Cull, Filter, Gpu, Program, State, Target, Texture, TextureSpec};
use crate::render::haze::Haze;
use crate::render::images::{self, Content, Texels};
use crate::render::light::Light;
use crate::render::view::{Role, View};
use crate::world::crown_occlusion::{Core, CrownOcclusion, Figure, WHOLE};
use crate::world::lighting::Lighting;
use crate::{Camera, Error};

const ELEVATIONS: u32 = 4;
/// Between two rows of pictures, in radians.
const ELEVATION_STEP: f32 = 0.42;
/// Clear space around a tree, so that mipmaps do not mix neighbours.
const MARGIN: f32 = 1.08;

/// Seen from steeper than this sine, trees hide little of each other.
const STEEPEST_OCCLUSION: f32 = 0.3;

pub(super) struct Impostors {
    texture: Texture,
    outline: Outline,
    core: Core,
    bearings: u32,
    /// The sun's compass bearing, from +z towards +x.
    sun_bearing: f32,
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
    fn of(planted: &PlantedForest) -> Self {
        let profile = || {
            planted
                .node
                .mesh
                .positions
                .iter()
                .map(|[x, y, z]| (x.hypot(*z) / planted.height, y / planted.height))
        };
        let cone = |height: f32| Self {
            radius: profile().map(|(radius, y)| radius / (1.0 - y / height)).fold(1e-3, f32::max),
            height,
            taper: 0.0,
        };
        let area = |outline: &Self| outline.radius * outline.height * (1.0 + outline.taper);
        let shapes =
            [cone(1.05), cone(1.15), cone(1.3), Self { radius: planted.radius, height: 1.0, taper: 1.0 }];
        shapes.into_iter().min_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(shapes[3])
    }

    /// Half the width, the bottom and the top of the picture, seen from an elevation of this sine and cosine.
    /// `impostor.vert` frames its cards alike.
    fn frame(&self, sin: f32, cos: f32) -> [f32; 3] {
        let radius = self.radius * MARGIN;
        let top = (self.height * cos + radius * self.taper * sin).max(radius * sin);
        [radius, -radius * sin - 0.02, top + 0.02]
    }

    /// Where the first picture, of size `cell`, is nearly all opaque.
    fn core(&self, pictures: &Texels, cell: [u32; 2]) -> Core {
        let ([_, bottom, top], [width, height]) = (self.frame(0.0, 1.0), cell.map(|side| side as f32));
        Core::of(|offset, up| {
            let opaque = (0..25).filter(|sample| {
                let [across, along] = [sample % 5, sample / 5].map(|step| step as f32 / 4.0 - 0.5);
                let x = (0.5 + (offset + across / 8.0) / 2.0) * width;
                let y = (up + along / 16.0 - bottom) / (top - bottom) * height;
                let [x, y] = [x.min(width - 1.0), y.min(height - 1.0)].map(|at| at as usize);
                pictures.rgba[y * pictures.size[0] as usize + x][3] > 127
            });
            opaque.count() >= 18
        })
    }
}

impl Impostors {
    /// Takes the number of sides to draw, and the height of each picture in texels.
    pub fn bake(
        gpu: &Gpu,
        planted: &PlantedForest,
        models: &mut Models,
        lighting: Lighting,
        [bearings, cell_height]: [u32; 2],
        filter: Filter,
    ) -> Result<Self, Error> {
        // Drawn large and scaled down, thin branches stay thin.
        let drawn_height = (gpu.limits.texture_size * 2 / bearings).min(256);
        let (cell, outline) = ([drawn_height / 2, drawn_height], Outline::of(planted));
        let size = [cell[0] * bearings, cell[1] * ELEVATIONS];
        let target = Target::new(gpu, size, true)?;
        gpu.draw_to(target.surface());
        gpu.clear([0.0; 4]);
        let plain = View {
            role: Role::Reflection,
            ..View::main(&Camera::look_at(Point3::origin(), Point3::origin()), size, 1.0, [1.0, 2.0], 0.0)
        };
        gpu.apply(State { cull: Cull::Nothing, ..plain.solid(false) });
        for (row, column) in (0..ELEVATIONS).flat_map(|row| (0..bearings).map(move |column| (row, column))) {
            let elevation = row as f32 * ELEVATION_STEP;
            let [radius, bottom, top] = outline.frame(elevation.sin(), elevation.cos()).map(f64::from);
            let depth = 2.0 + radius * 2.0;
            let view_projection = Matrix4::new_orthographic(-radius, radius, bottom, top, -depth, depth)
                * Matrix4::new_rotation(Vector3::x() * f64::from(elevation));
            // The viewer is on +z, `column` steps round from the sun.
            let turn = Rotation3::new(Vector3::y() * f64::from(column as f32 / bearings as f32 * -TAU));
            let to_sun = turn * Vector3::new(0.0, lighting.to_sun.y, lighting.to_sun.xz().norm());
            let light = Light { lighting: Lighting { to_sun, ..lighting }, strengths: [0.0; 2], shade: None };
            gpu.viewport([column * cell[0], row * cell[1]], cell);
            models.add(&Instance {
                root: Vector3::zeros(),
                height: 1.0,
                width: 1.0,
                turn: 0.0,
                tint: Vector3::repeat(1.0),
                sunlight: 1.0,
                fade: 1.0,
            });
            models.flush(&PlantContext {
                view: &View { view_projection, ..plain.clone() },
                haze: &Haze::default(),
                light: &light,
            });
        }
        let texels = Texels { size, rgba: gpu.read(target.surface()).as_chunks().0.to_vec().into() };
        let core = outline.core(&texels, cell);
        let kept_height = cell_height.min(drawn_height);
        let spec = TextureSpec {
            levels: kept_height.ilog2() - 2,
            filter,
            ..TextureSpec::plain(size.map(|side| side * kept_height / drawn_height))
        };
        Ok(Self {
            texture: images::upload(gpu, vec![(texels, Content::Cutout)], spec)?,
            outline,
            core,
            bearings,
            sun_bearing: lighting.to_sun.x.atan2(lighting.to_sun.z) as f32,
        })
    }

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
            &Figure { root, height, radius, pointed: taper == 0.0 && self.outline.height < 1.2 },
            &self.core,
        )
    }

    /// The card for a tree at `root` from the eye, of which the part between two shares of its height shows.
    pub fn card(&self, root: Vector3<f32>, turn: f32, [from, to]: [f32; 2]) -> Card {
        let sin = (-root.y / root.norm().max(1e-6)).max(0.0);
        let cos = (1.0 - sin * sin).max(0.0).sqrt();
        // A tree's own turn varies which side shows, and staggers the changes of picture across a forest.
        let (mirrored, stagger) = (turn < TAU / 2.0, (turn * 7.0).rem_euclid(1.0) - 0.5);
        let bearing = ((-root.x).atan2(-root.z) - self.sun_bearing) * if mirrored { -1.0 } else { 1.0 };
        let column = (bearing / TAU * self.bearings as f32 + stagger).round() as i32;
        let elevation = sin * (1.0 + (FRAC_PI_2 - 1.0) * sin.powi(4));
        let row = ((elevation / ELEVATION_STEP + stagger * 0.5 + 0.5) as u8).min(ELEVATIONS as u8 - 1);
        let [_, bottom, top] = self.outline.frame(sin, cos);
        Card {
            column: column.rem_euclid(self.bearings as i32) as u8,
            row,
            mirrored,
            taper: if row == 0 { self.outline.taper } else { 1.0 },
            crop: [((from * cos - 0.03) / (top - bottom)).max(0.0), if to < 0.6 { to + 0.1 } else { 1.0 }],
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
