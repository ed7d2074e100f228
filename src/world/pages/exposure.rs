//! Estimates how much of the picture a tile fills, now and in the coming frames, and how blurred a page would leave it.
//!
//! These two numbers say what a page is worth to `choice.rs`. Nothing is read back from the GPU. Instead the tile is
//! taken as a few flat facets. A facet's pixels follow from its area, its distance and its angle to the eye, and are
//! weighted by how much of the facet lies in each view of the forecast. A page's blur on a facet is the logarithm of
//! how much longer the page's texels are there than the pixels could show.
//!
//! This runs for many tiles in each frame, so values are kept in arrays with one entry for each facet, which the
//! compiler vectorises. Lengths are in the terrain's local space.

use std::array::from_fn;

use nalgebra::{Point3, Vector3};

use super::forecast::{ComingView, Forecast};
use super::projection::Projection;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::facets::{FACETS, Facets, PerFacet};

/// A facet that is turned away is taken to face the eye by this cosine, since bumps on it still may.
const LEAST_FACING: f32 = 0.03;
/// A facet counts as facing the eye by at least this cosine when its need for texels is judged, since bumps on the
/// facet face the eye more squarely.
const FLATTEST_VIEW: f32 = 0.25;
/// A page loses no detail with this many texels to a pixel's longer side.
const SHARP_TEXELS: f32 = 2.0;
/// The detail that a page loses by being filtered twice, in mipmaps.
const FILTER_BLUR: f32 = 0.1;
/// Once the eye is nearer than this share of its present distance, the tile needs another page anyway.
const OUTGROWN: f32 = 0.5;
/// Facets are too rough to show that a tile only cuts a corner of the view, so this share of each counts as seen.
const LEAST_SHARE: f32 = 0.03;

/// One vector for each facet, with each coordinate in an array of its own.
#[derive(Default)]
struct FacetVectors {
    x: PerFacet,
    y: PerFacet,
    z: PerFacet,
}

impl FacetVectors {
    /// The unit normal of each facet.
    #[inline]
    fn normals_of(facets: &Facets) -> Self {
        let y: PerFacet =
            from_fn(|at| (1.0 + facets.rises_x[at].powi(2) + facets.rises_z[at].powi(2)).sqrt().recip());
        let x = from_fn(|at| -facets.rises_x[at] * y[at]);
        let z = from_fn(|at| -facets.rises_z[at] * y[at]);
        Self { x, y, z }
    }

    #[inline]
    fn get(&self, at: usize) -> Vector3<f32> {
        Vector3::new(self.x[at], self.y[at], self.z[at])
    }
}

/// How one tile shows to one camera.
pub(crate) struct Exposure {
    /// The pixels that the tile fills in this frame. Whatever may stand in front of the tile is ignored.
    pub pixels: f32,
    /// The sum of the tile's pixels over the frames for which a page that is baked now would serve.
    pub pixel_frames: f32,
    /// Each facet's share of `pixel_frames`. The shares add up to 1.
    weights: PerFacet,
    /// Each facet's unit normal.
    normals: FacetVectors,
    /// The longest texel that leaves each facet sharp, in local units.
    sharp_texels: PerFacet,
}

/// The part of each facet that is nearest to the eye. For most facets that part is the whole, but a facet of a wall
/// can be far taller than it is distant.
#[derive(Default)]
struct NearParts {
    /// From the eye to the middle of each part.
    middles: FacetVectors,
    /// The length of each of `middles`, but half a facet's width at least.
    distances: PerFacet,
    /// The length of each part along its fall line.
    lengths: PerFacet,
}

impl NearParts {
    /// `bounds` is the tile's box, and `width` is the width of one facet on the map.
    fn of(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>, width: f32) -> Self {
        let [xs, ys, zs] = facets.middles_from(bounds, eye);
        let mut parts = Self::default();
        for at in 0..FACETS {
            let rise_x = facets.rises_x[at];
            let rise_z = facets.rises_z[at];
            let squared_rise = rise_x * rise_x + rise_z * rise_z;
            let length = width * (1.0 + squared_rise).sqrt();
            // A unit vector up the fall line, or zero on a level facet.
            let uphill = Vector3::new(rise_x, squared_rise, rise_z)
                / (squared_rise * (1.0 + squared_rise) + 1e-12).sqrt();
            // Slide a square along the fall line, as near to the eye as it can get without leaving the facet.
            let middle = Vector3::new(xs[at], ys[at], zs[at]);
            let room = (length - width) / 2.0;
            let nearest = middle - uphill * middle.dot(&uphill).max(-room).min(room);
            let distance = nearest.norm().max(width / 2.0);
            parts.middles.x[at] = nearest.x;
            parts.middles.y[at] = nearest.y;
            parts.middles.z[at] = nearest.z;
            parts.distances[at] = distance;
            parts.lengths[at] = length.min(2.0 * distance);
        }
        parts
    }

    /// The share of each part that a coming view sees, from 0 to 1. The share is 0 where the eye will be too near for a
    /// page that is baked now.
    fn shares_in(&self, view: &ComingView) -> PerFacet {
        let FacetVectors { x, y, z } = &self.middles;
        // How far each middle lies inside the nearest side of the view.
        let mut inside = [f32::MAX; FACETS];
        for side in &view.sides {
            inside = from_fn(|at| inside[at].min(side.x * x[at] + side.y * y[at] + side.z * z[at] + side.w));
        }
        from_fn(|at| {
            let middle = self.middles.get(at);
            let is_outgrown =
                (middle - view.eye).norm_squared() < middle.norm_squared() * OUTGROWN * OUTGROWN;
            // A part whose middle lies on the side of the view is half in view.
            if is_outgrown { 0.0 } else { (0.5 + inside[at] / self.lengths[at]).clamp(0.0, 1.0) }
        })
    }
}

impl Exposure {
    /// `bounds` is the tile's box. The material has no detail that is narrower than `finest`, in local units.
    pub fn new(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>, forecast: &Forecast, finest: f32) -> Self {
        let sides = Facets::sides(bounds);
        let width = (sides.x * sides.z).sqrt();
        let parts = NearParts::of(facets, bounds, eye, width);
        let normals = FacetVectors::normals_of(facets);
        // The cosine between each facet's normal and the way to the eye.
        let facings: PerFacet = from_fn(|at| {
            let middles = &parts.middles;
            let dot =
                normals.x[at] * middles.x[at] + normals.y[at] * middles.y[at] + normals.z[at] * middles.z[at];
            -dot / parts.distances[at]
        });
        // The local width of a pixel at each facet's distance.
        let pixel_sizes = parts.distances.map(|distance| distance / forecast.focal);
        // The pixels that each facet would fill if it were wholly in view.
        let pixels: PerFacet =
            from_fn(|at| width * parts.lengths[at] * facings[at].max(LEAST_FACING) / pixel_sizes[at].powi(2));

        let [present, coming @ ..] = &forecast.views;
        let shares = parts.shares_in(present);
        let pixels_now: PerFacet = from_fn(|at| pixels[at] * shares[at].max(LEAST_SHARE));
        let mut pixel_frames = pixels_now.map(|pixels| pixels * present.frames);
        for view in coming {
            let shares = parts.shares_in(view);
            pixel_frames = from_fn(|at| pixel_frames[at] + pixels[at] * shares[at] * view.frames);
        }
        let total = pixel_frames.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        Self {
            pixels: pixels_now.iter().sum(),
            pixel_frames: total,
            weights: pixel_frames.map(|of_facet| of_facet / total),
            normals,
            sharp_texels: from_fn(|at| {
                let pixel_length = pixel_sizes[at] / facings[at].max(FLATTEST_VIEW);
                (pixel_length / SHARP_TEXELS).max(finest)
            }),
        }
    }

    /// How coarse the tile would look from a page with this projection.
    pub fn coarseness(&self, projection: &Projection) -> Coarseness {
        let [across, up] = projection.rows.map(|row| row.xyz().cast::<f32>());
        // The dot product of this vector with a unit normal is the texels on a unit of area that has that normal.
        let texels_per_area = across.cross(&up);
        let mut longer = [0.0; FACETS];
        let mut shorter = [0.0; FACETS];
        for at in 0..FACETS {
            let normal = self.normals.get(at);
            let scale = (texels_per_area.dot(&normal) * self.sharp_texels[at]).powi(2).max(1e-30).recip();
            // The square of a texel's side on the facet, in sharp texels. A side is the texel's area over the spacing
            // of the lines along which one row of the projection is constant.
            let squared_side = |row: &Vector3<f32>| (row.norm_squared() - row.dot(&normal).powi(2)) * scale;
            let weighted_mipmaps = |square: f32| self.weights[at] * rough_log2(square.max(1.0)) / 2.0;
            longer[at] = weighted_mipmaps(squared_side(&across).max(squared_side(&up)));
            shorter[at] = weighted_mipmaps(squared_side(&across).min(squared_side(&up)));
        }
        Coarseness { longer_side: longer.iter().sum(), shorter_side: shorter.iter().sum() }
    }
}

/// By how many mipmaps, on average, the texels of a page are coarser than the pixels could show.
pub(crate) struct Coarseness {
    /// Along the longer side of the texels, as they lie on the ground. At least 0.
    longer_side: f32,
    /// Along the shorter side of the texels. At least 0.
    shorter_side: f32,
}

impl Coarseness {
    /// The bias, in mipmaps, with which a tile that is shaded at every pixel looks as soft as from this page.
    pub fn softness(&self) -> f32 {
        (self.longer_side - SHARP_TEXELS.log2() + FILTER_BLUR).max(0.0)
    }

    /// The detail that this page loses against a `better` page, in mipmaps. Either side of the texels can lose detail,
    /// since a material may be finer up a wall than along it.
    pub fn blur_against(&self, better: &Self) -> f32 {
        (self.longer_side - better.longer_side).max(self.shorter_side - better.shorter_side).max(0.0)
    }
}

/// A base-two logarithm that is exact at powers of two, and straight between them. Unlike `log2` it is vectorised.
fn rough_log2(value: f32) -> f32 {
    // Read as an integer, a float grows by this much each time it doubles.
    const BITS_A_DOUBLING: i32 = 1 << (f32::MANTISSA_DIGITS - 1);
    (value.to_bits() as i32 - 1.0f32.to_bits() as i32) as f32 / BITS_A_DOUBLING as f32
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix3, Matrix4};

    use super::*;
    use crate::world::pages::forecast::Optics;
    use crate::world::view::motion::CameraMotion;

    const FOCAL: f64 = 1000.0;
    const HEIGHT: f64 = 100.0;

    /// A level square around the origin.
    fn square(side: f64) -> Aabb {
        let half = Vector3::new(side, 0.0, side) / 2.0;
        Aabb { min: (-half).into(), max: half.into() }
    }

    /// The exposure of a level tile 10 wide, from straight above it, with a field of view of 90 degrees. The eye moves
    /// along x, by `speed` in each frame.
    fn exposure(speed: f64, finest: f32) -> Exposure {
        let downwards = Matrix3::new(1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0);
        let mut motion = CameraMotion::default();
        for frame in [-2.0, -1.0, 0.0] {
            motion.advance(Point3::new(frame * speed, HEIGHT, 0.0), downwards);
        }
        let optics = Optics {
            projection: Matrix4::new_perspective(1.0, std::f64::consts::FRAC_PI_2, 1.0, 999.0),
            rotation: downwards.to_homogeneous(),
            to_world: Matrix4::identity(),
            focal: FOCAL,
        };
        let eye = Point3::new(0.0, HEIGHT, 0.0);
        Exposure::new(&Facets::default(), &square(10.0), &eye, &Forecast::new(&optics, &motion), finest)
    }

    #[test]
    fn a_tile_fills_the_pixels_that_similar_triangles_say_for_as_long_as_it_is_in_view() {
        let resting = exposure(0.0, 0.0);
        let passing = exposure(3.0 * HEIGHT, 0.0);
        let wanted = (10.0 * FOCAL / HEIGHT).powi(2) as f32;
        assert!((resting.pixels / wanted - 1.0).abs() < 0.01, "{}", resting.pixels);
        assert!(resting.pixel_frames > 10.0 * wanted);
        assert!((passing.pixel_frames / wanted - 1.0).abs() < 0.01, "{}", passing.pixel_frames);
    }

    #[test]
    fn each_level_up_blurs_by_a_mipmap_unless_the_material_has_no_such_detail() {
        let blur = |finest: f32, side: f64| {
            let coarseness = |side| exposure(0.0, finest).coarseness(&Projection::from_above(&square(side)));
            coarseness(side).blur_against(&coarseness(10.0))
        };
        assert!((blur(0.0, 20.0) - 1.0).abs() < 0.01 && (blur(0.0, 80.0) - 3.0).abs() < 0.01);
        assert_eq!(blur(1.0, 80.0), 0.0);
    }
}
