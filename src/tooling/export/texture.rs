//! The ground's texture: one picture of it from straight above.

use image::RgbImage;
use nalgebra::{Matrix4, Point3, Vector3};

use super::selection::Plot;
use crate::world::math::{mix, ramp, to_byte};
use crate::{Camera, DebugView, Error, Frame, Part, Renderer, Scene};

/// The picture is drawn in squares of this many pixels a side, which every driver and the page cache can hold.
const TILE: u32 = 512;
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
const NO_LIGHT: [UniformValue; 7] = [
    UniformValue { name: "sunColor", value: 0.0 },
    UniformValue { name: "ambientColor", value: 2.0 },
    UniformValue { name: "ambient", value: 0.5 },
    UniformValue { name: "skyDirection", value: 0.0 },
    UniformValue { name: "shadeRelief", value: 0.0 },
    UniformValue { name: "shadowStrength", value: 0.0 },
    UniformValue { name: "occlusionStrength", value: 0.0 },
];

/// The roughness that glTF is told for a gloss of 1. Matt ground has a roughness of 1.
const WET_ROUGHNESS: f32 = 0.3;

/// The pictures of a plot, with its first row of samples at the top.
pub(super) struct GroundPictures {
    pub colours: RgbImage,
    /// Whether the colours have their light baked in.
    pub is_lit: bool,
    /// Grey, as glTF reads it from green. It is present for glossy ground with no light baked in.
    pub roughness: Option<RgbImage>,
}

/// Draws a plot. `longer_side` is in pixels. Unless `is_lit`, the colours are the ground's own.
pub(super) fn draw(
    scene: &Scene,
    plot: &Plot,
    renderer: &mut Renderer,
    longer_side: u32,
    is_lit: bool,
) -> Result<GroundPictures, Error> {
    let [width, depth] = plot.size();
    let texel_size = width.max(depth) / f64::from(longer_side);
    let pixels = [width, depth].map(|side| ((side / texel_size).round() as u32).max(1));
    let alone = landscape_alone(scene, plot.landscape, texel_size, is_lit)?;
    let colours = picture_from_above(&alone, plot, renderer, pixels)?;
    let is_glossy = !is_lit && scene.has_gloss(plot.landscape);
    let roughness = is_glossy.then(|| roughness_from_above(&alone, plot, renderer, pixels)).transpose()?;
    Ok(GroundPictures { colours, is_lit, roughness })
}

/// Draws the roughness of a plot, at half the size in `pixels` that its colours have.
fn roughness_from_above(
    scene: &Scene,
    plot: &Plot,
    renderer: &mut Renderer,
    pixels: [u32; 2],
) -> Result<RgbImage, Error> {
    let settings = renderer.settings().clone();
    renderer.set_settings(settings.clone().debug_view(DebugView::Gloss));
    let drawn = picture_from_above(scene, plot, renderer, pixels.map(|side| side.div_ceil(2)));
    renderer.set_settings(settings);
    let mut picture = drawn?;
    for level in picture.iter_mut() {
        *level = to_byte(mix(1.0, WET_ROUGHNESS, f32::from(*level) / 255.0));
    }
    Ok(picture)
}

/// A scene that draws nothing but one landscape, and whose materials look the same from every distance.
/// `texel_size` is the width of one texel of the picture, in world units.
fn landscape_alone(scene: &Scene, landscape: usize, texel_size: f64, is_lit: bool) -> Result<Scene, Error> {
    let ground = &scene.grounds[landscape];
    let mut alone = scene.landscape_alone(landscape);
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

/// Draws a plot of the scene's one landscape from straight above.
fn picture_from_above(
    scene: &Scene,
    plot: &Plot,
    renderer: &mut Renderer,
    [width, height]: [u32; 2],
) -> Result<RgbImage, Error> {
    let ground = plot.ground;
    let bounds = ground.local_bounds(0.0);
    let rect = plot.rect();
    let [across, down] = rect.size();
    let x_of_column =
        |column: u32| (rect.min[0] + f64::from(column) / f64::from(width) * across) * ground.size.x;
    let z_of_row = |row: u32| (rect.min[1] + f64::from(row) / f64::from(height) * down) * ground.size.z;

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
