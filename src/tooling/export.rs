//! A terrain as one mesh and one picture of it from above.

use std::sync::Arc;

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;
use nalgebra::{Matrix4, Point3, Vector3};

use crate::assets::SceneDescription;
use crate::world::geometry::rect::Window;
use crate::world::heights::ground::Ground;
use crate::world::heights::simplify::{self, simplify};
use crate::world::math::ramp;
use crate::{Camera, Error, Frame, Part, Renderer, Scene};

pub const MOST_TRIANGLES: usize = simplify::MOST_TRIANGLES;
/// The picture is drawn in squares of this side, which every driver and the page cache can hold.
const TILE: u32 = 512;
const JPEG_QUALITY: u8 = 92;
/// The material fades as it would where a texel covers one pixel: at 720 pixels and 45 degrees, this many texels away.
const TEXELS_AWAY: f64 = 870.0;
/// A fade this wide is the same all over the land.
const ENDLESS_FADE: f32 = 1e9;
/// With these, the ground shows its own colour.
const NO_LIGHT: [(&str, f32); 6] = [
    ("sunColor", 0.0),
    ("ambientColor", 2.0),
    ("ambient", 0.5),
    ("skyDirection", 0.0),
    ("shadowStrength", 0.0),
    ("occlusionStrength", 0.0),
];

#[derive(Debug, Clone, Copy)]
pub struct ExportOptions {
    /// Refinement stops at this error, or at this many triangles for all terrains together.
    pub error: f64,
    pub triangles: usize,
    pub texture_size: u32,
    pub bakes_light: bool,
}

#[derive(Debug)]
pub struct ExportedTerrain {
    /// The world point that positions are relative to, which keeps them precise.
    pub origin: Point3<f64>,
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub texture_coordinates: Vec<[f32; 2]>,
    pub triangles: Vec<[u32; 3]>,
    pub error: f64,
    /// Whether the triangles ran out before the error was met.
    pub is_cut_short: bool,
    pub jpeg: Vec<u8>,
    pub has_baked_light: bool,
}

impl ExportedTerrain {
    pub fn all(scene: &Scene, renderer: &mut Renderer, options: &ExportOptions) -> Result<Vec<Self>, Error> {
        (0..scene.grounds.len()).map(|landscape| Self::new(scene, landscape, renderer, options)).collect()
    }

    fn new(
        scene: &Scene,
        landscape: usize,
        renderer: &mut Renderer,
        options: &ExportOptions,
    ) -> Result<Self, Error> {
        let ground = &scene.grounds[landscape];
        let mesh = simplify(
            ground,
            Window::whole(ground.field.cells()),
            options.error,
            options.triangles / scene.grounds.len(),
        );
        // A user's own shader lights the ground as it likes.
        let has_baked_light = options.bakes_light || scene.first_node(landscape).material.shader().is_some();
        let alone =
            alone(scene, landscape, ground.width() / f64::from(options.texture_size), has_baked_light)?;
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
            .encode_image(&picture(&alone, renderer, options.texture_size)?)
            .map_err(|cause| Error::Argument(format!("cannot encode the texture: {cause}")))?;
        let origin = ground.to_world.transform_point(&Point3::origin());
        Ok(Self {
            origin,
            positions: mesh
                .places
                .iter()
                .map(|&[u, v]| (ground.point(u, v) - origin).cast().into())
                .collect(),
            normals: normals(ground, &mesh),
            texture_coordinates: mesh.places.iter().map(|place| place.map(|at| at as f32)).collect(),
            triangles: mesh.triangles,
            error: mesh.error,
            is_cut_short: mesh.is_cut_short,
            jpeg,
            has_baked_light,
        })
    }
}

/// Those of the mesh itself, weighted by area. The ground's own would belong to relief that the mesh leaves out.
fn normals(ground: &Ground, mesh: &simplify::Simplified) -> Vec<[f32; 3]> {
    let points: Vec<_> = mesh.places.iter().map(|&[u, v]| ground.point(u, v)).collect();
    let mut sums = vec![Vector3::zeros(); points.len()];
    for corners in mesh.triangles.iter().map(|corners| corners.map(|corner| corner as usize)) {
        let [a, b, c] = corners.map(|corner| points[corner]);
        corners.into_iter().for_each(|corner| sums[corner] += (b - a).cross(&(c - a)));
    }
    sums.into_iter().map(|sum| sum.try_normalize(0.0).unwrap_or(Vector3::y()).cast().into()).collect()
}

/// A scene that draws nothing but one landscape, whose materials do not depend on where they are seen from.
fn alone(scene: &Scene, landscape: usize, texel: f64, is_lit: bool) -> Result<Scene, Error> {
    let (terrains, ground) = (scene.description.terrains.clone(), &scene.grounds[landscape]);
    let mut alone = Scene {
        description: Arc::new(SceneDescription { terrains, ..Default::default() }),
        grounds: Arc::new([ground.clone()]),
    };
    for part in ground.mosaic.tiles.iter().map(|tile| Part::Terrain(tile.terrain)) {
        for name in ["detailRange", "farRange", "normalRange"] {
            let Some([start, width, ..]) = alone.uniform(part, name) else { continue };
            let share = ramp((texel * TEXELS_AWAY) as f32, start, width);
            alone.set_uniform(part, name, [-share * ENDLESS_FADE, ENDLESS_FADE, 0.0, 0.0])?;
        }
        for (name, value) in NO_LIGHT.into_iter().filter(|_| !is_lit) {
            alone.set_uniform(part, name, [value, value, value, 0.0])?;
        }
    }
    Ok(alone)
}

/// The scene's one landscape from straight above, with its first row of samples at the top.
fn picture(scene: &Scene, renderer: &mut Renderer, longer_side: u32) -> Result<RgbImage, Error> {
    let (ground, bounds) = (&scene.grounds[0], scene.grounds[0].local_bounds(0.0));
    let extent = [ground.size.x, ground.size.z];
    let size = extent.map(|side| ((side / ground.width() * f64::from(longer_side)).round() as u32).max(1));
    let above = Point3::new(0.0, bounds.max.y + ground.width(), 0.0);
    let view = Matrix4::look_at_rh(&above, &(above - Vector3::y()), &-Vector3::z()) * ground.to_local;
    let mut picture = RgbImage::new(size[0], size[1]);
    for tile in Window::whole(size.map(|side| side.div_ceil(TILE) as usize)).places() {
        let corner = tile.map(|at| at as u32 * TILE);
        let part = [0, 1].map(|axis| TILE.min(size[axis] - corner[axis]));
        let [[left, right], [north, south]] = [0, 1].map(|axis| {
            [0, part[axis]].map(|at| f64::from(corner[axis] + at) / f64::from(size[axis]) * extent[axis])
        });
        let projection =
            Matrix4::new_orthographic(left, right, -south, -north, 0.0, (above.y - bounds.min.y) * 2.0);
        let drawn = renderer.capture(scene, &Frame::new(Camera::from_matrices(&view, &projection)?, part))?;
        for (at, &[red, green, blue, _]) in (0..).zip(drawn.rgba().as_chunks().0) {
            picture.put_pixel(corner[0] + at % part[0], corner[1] + at / part[0], [red, green, blue].into());
        }
    }
    Ok(picture)
}
