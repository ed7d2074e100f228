//! How much of the picture a tile fills, now and in the coming frames, and how blurred a page would leave it.

use std::array::from_fn;

use nalgebra::{Point3, Vector3};

use super::forecast::{ComingView, Forecast};
use super::projection::Projection;
use crate::world::geometry::frustum::Aabb;
use crate::world::heights::facets::{FACETS, Facets, PerFacet};

/// A facet that is turned away is taken to face the eye by this cosine, since bumps on it still may.
const LEAST_FACING: f32 = 0.03;
/// A facet that is seen at a flatter cosine than this needs as many texels as one at this, for the same reason.
const FLATTEST_VIEW: f32 = 0.25;
/// A page loses no detail with this many texels to a pixel's longer side.
const SHARP_TEXELS: f32 = 2.0;
/// In mipmaps: what a page loses by being filtered twice.
const FILTER_BLUR: f32 = 0.1;
/// Once the eye is nearer than this share of its present distance, the tile needs another page anyway.
const OUTGROWN: f32 = 0.5;
/// Facets are too rough to show that a tile only cuts a corner of the view, so this share of each counts as seen.
const LEAST_SHARE: f32 = 0.03;

pub(crate) struct Exposure {
    /// In this frame. Whatever may stand in front of the tile is ignored.
    pub pixels: f32,
    /// The sum of its pixels over the frames for which a page that is baked now would serve.
    pub pixel_frames: f32,
    /// Each facet's share of `pixel_frames`.
    weights: PerFacet,
    /// All x, all y and all z.
    normals: [PerFacet; 3],
    /// The longest texel that leaves each facet sharp, in local units.
    sharp_texels: PerFacet,
}

/// The part of each facet that is nearest to the eye. For most that is all of it, but a facet of a wall can be
/// far taller than it is distant.
#[derive(Default)]
struct NearParts {
    /// From the eye: all x, all y and all z.
    middles: [PerFacet; 3],
    distances: PerFacet,
    /// Along the fall line.
    lengths: PerFacet,
}

impl NearParts {
    fn of(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>, width: f32) -> Self {
        let [xs, ys, zs] = facets.middles_from(bounds, eye);
        let mut parts = Self::default();
        for at in 0..FACETS {
            let rise_x = facets.rises_x[at];
            let rise_z = facets.rises_z[at];
            let steepness = rise_x * rise_x + rise_z * rise_z;
            let length = width * (1.0 + steepness).sqrt();
            let uphill =
                Vector3::new(rise_x, steepness, rise_z) / (steepness * (1.0 + steepness) + 1e-12).sqrt();
            let middle = Vector3::new(xs[at], ys[at], zs[at]);
            let room = (length - width) / 2.0;
            let nearest = middle - uphill * middle.dot(&uphill).max(-room).min(room);
            let distance = nearest.norm().max(width / 2.0);
            parts.middles[0][at] = nearest.x;
            parts.middles[1][at] = nearest.y;
            parts.middles[2][at] = nearest.z;
            parts.distances[at] = distance;
            parts.lengths[at] = length.min(2.0 * distance);
        }
        parts
    }

    /// The share of each part that a coming view sees, and that a page of now would still serve.
    fn shares_in(&self, view: &ComingView) -> PerFacet {
        let [xs, ys, zs] = &self.middles;
        let mut inside = [f32::MAX; FACETS];
        for side in &view.sides {
            inside =
                from_fn(|at| inside[at].min(side.x * xs[at] + side.y * ys[at] + side.z * zs[at] + side.w));
        }
        from_fn(|at| {
            let middle = Vector3::new(xs[at], ys[at], zs[at]);
            let is_outgrown =
                (middle - view.eye).norm_squared() < middle.norm_squared() * OUTGROWN * OUTGROWN;
            if is_outgrown { 0.0 } else { (0.5 + inside[at] / self.lengths[at]).clamp(0.0, 1.0) }
        })
    }
}

impl Exposure {
    /// `bounds` and `eye` are in the terrain's local space. The material has no detail that is narrower than `finest`.
    pub fn new(facets: &Facets, bounds: &Aabb, eye: &Point3<f64>, forecast: &Forecast, finest: f32) -> Self {
        let sides = Facets::sides(bounds);
        let width = (sides.x * sides.z).sqrt();
        let parts = NearParts::of(facets, bounds, eye, width);
        let ups: PerFacet =
            from_fn(|at| (1.0 + facets.rises_x[at].powi(2) + facets.rises_z[at].powi(2)).sqrt().recip());
        let normals: [PerFacet; 3] =
            [from_fn(|at| -facets.rises_x[at] * ups[at]), ups, from_fn(|at| -facets.rises_z[at] * ups[at])];
        let facings: PerFacet = from_fn(|at| {
            let along = |axis: usize| normals[axis][at] * parts.middles[axis][at];
            -(along(0) + along(1) + along(2)) / parts.distances[at]
        });
        let pixel_sizes = parts.distances.map(|distance| distance / forecast.focal);
        let pixels: PerFacet =
            from_fn(|at| width * parts.lengths[at] * facings[at].max(LEAST_FACING) / pixel_sizes[at].powi(2));

        let [present, coming @ ..] = &forecast.views;
        let shares = parts.shares_in(present);
        let shown: PerFacet = from_fn(|at| pixels[at] * shares[at].max(LEAST_SHARE));
        let mut weights = shown.map(|pixels| pixels * present.frames);
        for view in coming {
            let shares = parts.shares_in(view);
            weights = from_fn(|at| weights[at] + pixels[at] * shares[at] * view.frames);
        }
        let pixel_frames = weights.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let weights = weights.map(|weight| weight / pixel_frames);
        Self {
            pixels: shown.iter().sum(),
            pixel_frames,
            weights,
            normals,
            sharp_texels: from_fn(|at| {
                (pixel_sizes[at] / facings[at].max(FLATTEST_VIEW) / SHARP_TEXELS).max(finest)
            }),
        }
    }

    pub fn coarseness(&self, projection: &Projection) -> Coarseness {
        let [across, up] = projection.rows.map(|row| row.xyz().cast::<f32>());
        let texels_through = across.cross(&up);
        let mut longer = [0.0; FACETS];
        let mut shorter = [0.0; FACETS];
        for at in 0..FACETS {
            let normal = Vector3::new(self.normals[0][at], self.normals[1][at], self.normals[2][at]);
            let scale = (texels_through.dot(&normal) * self.sharp_texels[at]).powi(2).max(1e-30).recip();
            // The square of a texel's side on the facet, in sharp texels.
            let side = |row: &Vector3<f32>| (row.norm_squared() - row.dot(&normal).powi(2)) * scale;
            let mipmaps = |square: f32| self.weights[at] * rough_log2(square.max(1.0)) / 2.0;
            longer[at] = mipmaps(side(&across).max(side(&up)));
            shorter[at] = mipmaps(side(&across).min(side(&up)));
        }
        Coarseness { longer_side: longer.iter().sum(), shorter_side: shorter.iter().sum() }
    }
}

/// By how many mipmaps, on average, the texels of a page are coarser than the pixels could show.
pub(crate) struct Coarseness {
    longer_side: f32,
    shorter_side: f32,
}

impl Coarseness {
    /// The bias, in mipmaps, with which a tile that is shaded at every pixel looks as soft as from this page.
    pub fn softness(&self) -> f32 {
        (self.longer_side - SHARP_TEXELS.log2() + FILTER_BLUR).max(0.0)
    }

    /// In mipmaps: the detail that is lost against a better page. Either side of the texels can lose it, since a
    /// material may be finer up a wall than along it.
    pub fn blur_against(&self, better: &Self) -> f32 {
        (self.longer_side - better.longer_side).max(self.shorter_side - better.shorter_side).max(0.0)
    }
}

/// Exact at powers of two, and straight between them. Unlike `log2` it is vectorised.
fn rough_log2(value: f32) -> f32 {
    (value.to_bits() as i32 - 1.0f32.to_bits() as i32) as f32 / (1 << (f32::MANTISSA_DIGITS - 1)) as f32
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

    /// Of a level tile 10 wide, from straight above it, with a field of view of 90 degrees. The eye moves along x.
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
        let [resting, passing] = [0.0, 3.0 * HEIGHT].map(|speed| exposure(speed, 0.0));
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
