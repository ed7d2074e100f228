//! Exports a terrain as one mesh and one picture of it from above.

use std::sync::Arc;

use image::RgbImage;
use image::codecs::jpeg::JpegEncoder;
use nalgebra::{Matrix4, Point3, Vector3};

use crate::assets::SceneDescription;
use crate::world::geometry::rect::Window;
use crate::world::heights::simplify::{self, simplify};
use crate::world::math::ramp;
use crate::{Camera, Error, Frame, Part, Renderer, Scene};

/// The most triangles that an export may have.
pub const MOST_TRIANGLES: usize = simplify::MOST_TRIANGLES;
/// The picture is drawn in squares of this many pixels a side, which every driver and the page cache can hold.
const TILE: u32 = 512;
/// The quality of the exported picture, from 1 to 100.
const JPEG_QUALITY: u8 = 92;
/// The material is drawn as it looks from this many texels away. There a texel covers one pixel of a view that is
/// 720 pixels and 45 degrees high.
const TEXELS_AWAY: f64 = 870.0;
/// The uniforms that fade something by the distance from the camera. Each holds a start and a width.
const FADES: [&str; 3] = ["detailRange", "farRange", "normalRange"];
/// A fade this wide, in world units, has the same value all over the land.
const ENDLESS_FADE: f32 = 1e9;

/// One value for the first three components of a uniform.
struct UniformValue {
    name: &'static str,
    value: f32,
}

/// With these settings, the ground shows its own colour: there is no sun, and the sky's light is 1 everywhere.
const NO_LIGHT: [UniformValue; 6] = [
    UniformValue { name: "sunColor", value: 0.0 },
    UniformValue { name: "ambientColor", value: 2.0 },
    UniformValue { name: "ambient", value: 0.5 },
    UniformValue { name: "skyDirection", value: 0.0 },
    UniformValue { name: "shadowStrength", value: 0.0 },
    UniformValue { name: "occlusionStrength", value: 0.0 },
];

#[derive(Debug, Clone, Copy)]
pub struct ExportOptions {
    /// The mesh is refined until it is nowhere further than this from the ground, in world units.
    pub error: f64,
    /// Refinement stops sooner if all terrains together reach this many triangles.
    pub triangles: usize,
    /// The longer side of the picture, in pixels.
    pub texture_size: u32,
    /// Whether the picture shows the scene's light and shadows, or only the ground's own colour.
    pub bakes_light: bool,
}

/// One landscape, as a mesh with one texture.
#[derive(Debug)]
pub struct ExportedTerrain {
    /// The world point that positions are relative to, which keeps them precise.
    pub origin: Point3<f64>,
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub texture_coordinates: Vec<[f32; 2]>,
    pub triangles: Vec<[u32; 3]>,
    /// How far the mesh strays from the ground, in world units.
    pub error: f64,
    /// Whether the triangles ran out before the error was met.
    pub is_cut_short: bool,
    pub jpeg: Vec<u8>,
    pub has_baked_light: bool,
}

impl ExportedTerrain {
    /// Exports each of the scene's landscapes.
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
        let most_triangles = options.triangles / scene.grounds.len();
        let mesh = simplify(ground, Window::whole(ground.field.cells()), options.error, most_triangles);

        // A user's own shader lights the ground as it likes, so its light cannot be switched off.
        let has_baked_light = options.bakes_light || scene.first_node(landscape).material.shader().is_some();
        let texel_size = ground.width() / f64::from(options.texture_size);
        let alone = landscape_alone(scene, landscape, texel_size, has_baked_light)?;
        let picture = picture_from_above(&alone, renderer, options.texture_size)?;
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
            .encode_image(&picture)
            .map_err(|cause| Error::Argument(format!("cannot encode the texture: {cause}")))?;

        let origin = ground.to_world.transform_point(&Point3::origin());
        let points: Vec<_> = mesh.places.iter().map(|&[u, v]| ground.point(u, v)).collect();
        Ok(Self {
            origin,
            positions: points.iter().map(|point| (point - origin).cast().into()).collect(),
            normals: normals(&points, &mesh.triangles),
            texture_coordinates: mesh.places.iter().map(|place| place.map(|at| at as f32)).collect(),
            triangles: mesh.triangles,
            error: mesh.error,
            is_cut_short: mesh.is_cut_short,
            jpeg,
            has_baked_light,
        })
    }
}

/// The normal at each point, from the triangles around it, weighted by their areas. The ground's own normals would
/// belong to relief that the mesh leaves out.
fn normals(points: &[Point3<f64>], triangles: &[[u32; 3]]) -> Vec<[f32; 3]> {
    let mut sums = vec![Vector3::zeros(); points.len()];
    for corners in triangles {
        let [a, b, c] = corners.map(|corner| points[corner as usize]);
        // The length of this cross product is twice the triangle's area.
        let weighted_normal = (b - a).cross(&(c - a));
        for &corner in corners {
            sums[corner as usize] += weighted_normal;
        }
    }
    sums.into_iter().map(|sum| sum.try_normalize(0.0).unwrap_or(Vector3::y()).cast().into()).collect()
}

/// A scene that draws nothing but one landscape, and whose materials look the same from every distance.
/// `texel_size` is the width of one texel of the picture, in world units.
fn landscape_alone(scene: &Scene, landscape: usize, texel_size: f64, is_lit: bool) -> Result<Scene, Error> {
    let terrains = scene.description.terrains.clone();
    let ground = &scene.grounds[landscape];
    let mut alone = Scene {
        description: Arc::new(SceneDescription { terrains, ..Default::default() }),
        grounds: Arc::new([ground.clone()]),
    };
    let distance = (texel_size * TEXELS_AWAY) as f32;
    for tile in &ground.mosaic.tiles {
        let part = Part::Terrain(tile.terrain);
        // Each fade is replaced by an endless one that has everywhere the value that it had at `distance`.
        for name in FADES {
            let Some([start, width, ..]) = alone.uniform(part, name) else { continue };
            let share = ramp(distance, start, width);
            alone.set_uniform(part, name, [-share * ENDLESS_FADE, ENDLESS_FADE, 0.0, 0.0])?;
        }
        if !is_lit {
            for UniformValue { name, value } in NO_LIGHT {
                alone.set_uniform(part, name, [value, value, value, 0.0])?;
            }
        }
    }
    Ok(alone)
}

/// Draws the scene's one landscape from straight above, with its first row of samples at the top.
fn picture_from_above(scene: &Scene, renderer: &mut Renderer, longer_side: u32) -> Result<RgbImage, Error> {
    let ground = &scene.grounds[0];
    let bounds = ground.local_bounds(0.0);
    let pixels_along = |side: f64| ((side / ground.width() * f64::from(longer_side)).round() as u32).max(1);
    let width = pixels_along(ground.size.x);
    let height = pixels_along(ground.size.z);
    let x_of_column = |column: u32| f64::from(column) / f64::from(width) * ground.size.x;
    let z_of_row = |row: u32| f64::from(row) / f64::from(height) * ground.size.z;

    let eye = Point3::new(0.0, bounds.max.y + ground.width(), 0.0);
    let view = Matrix4::look_at_rh(&eye, &(eye - Vector3::y()), &-Vector3::z()) * ground.to_local;
    let far_plane = (eye.y - bounds.min.y) * 2.0;

    let mut picture = RgbImage::new(width, height);
    for top in (0..height).step_by(TILE as usize) {
        for left in (0..width).step_by(TILE as usize) {
            let tile_width = TILE.min(width - left);
            let tile_height = TILE.min(height - top);
            let west = x_of_column(left);
            let east = x_of_column(left + tile_width);
            let north = z_of_row(top);
            let south = z_of_row(top + tile_height);
            // The view's up is negative z.
            let projection = Matrix4::new_orthographic(west, east, -south, -north, 0.0, far_plane);
            let frame = Frame::new(Camera::from_matrices(&view, &projection)?, [tile_width, tile_height]);
            let drawn = renderer.capture(scene, &frame)?;
            let (pixels, _) = drawn.rgba().as_chunks();
            for (index, &[red, green, blue, _]) in (0..).zip(pixels) {
                picture.put_pixel(
                    left + index % tile_width,
                    top + index / tile_width,
                    [red, green, blue].into(),
                );
            }
        }
    }
    Ok(picture)
}
