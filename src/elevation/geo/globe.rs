//! The shape of a planet, which turns degrees into metres.
//!
//! The radii of curvature are as in Snyder, "Map Projections: A Working Manual" (1987).

/// A body is the Earth if its radius is within this share of the Earth's. Venus, the nearest in size, is 5% smaller.
const EARTH_TOLERANCE: f64 = 0.01;

/// A body's equatorial and polar radii, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ellipsoid {
    pub equatorial: f64,
    pub polar: f64,
}

pub(crate) const WGS84: Ellipsoid = Ellipsoid { equatorial: 6_378_137.0, polar: 6_356_752.314_245 };

impl Ellipsoid {
    /// Makes an ellipsoid from its radius and inverse flattening. By custom, a sphere has an inverse flattening of 0.
    pub fn flattened(equatorial: f64, inverse_flattening: f64) -> Self {
        let flattening = if inverse_flattening > 1.0 { inverse_flattening.recip() } else { 0.0 };
        Self { equatorial, polar: equatorial * (1.0 - flattening) }
    }

    pub fn is_earth(self) -> bool {
        (self.equatorial / WGS84.equatorial - 1.0).abs() < EARTH_TOLERANCE
    }

    /// The straight distance in metres between two points, each a longitude and a latitude in radians.
    #[cfg(feature = "gis")]
    pub fn chord(self, ends: [(f64, f64); 2]) -> f64 {
        let axis_ratio_squared = (self.polar / self.equatorial).powi(2);
        let [from, to] = ends.map(|(longitude, latitude)| {
            let (sin, cos) = latitude.sin_cos();
            let normal = self.equatorial / (1.0 - (1.0 - axis_ratio_squared) * sin * sin).sqrt();
            nalgebra::Vector3::new(cos * longitude.cos(), cos * longitude.sin(), axis_ratio_squared * sin)
                * normal
        });
        (to - from).norm()
    }

    /// The size in metres of a cell that spans `degrees` east and north, at `latitude` in degrees.
    pub fn cell_size(self, degrees: [f64; 2], latitude: f64) -> [f64; 2] {
        let Self { equatorial, polar } = self;
        let (sin, cos) = latitude.to_radians().sin_cos();
        let axis_ratio_squared = (polar / equatorial).powi(2);
        let stretch = 1.0 - (1.0 - axis_ratio_squared) * sin * sin;
        let parallel_radius = equatorial * cos / stretch.sqrt();
        let meridian_radius = equatorial * axis_ratio_squared / stretch.powf(1.5);
        [parallel_radius * degrees[0].to_radians(), meridian_radius * degrees[1].to_radians()]
    }
}
