//! Reprojects points with `proj4rs`. Datums are shifted by their Helmert parameters, which are good to a few metres.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::proj_string;
use crate::elevation::geo::globe::WGS84;
use crate::elevation::geo::system::{Plane, System};

/// Two ellipsoids are the same if their radii differ by less than this many metres.
const RADIUS_TOLERANCE: f64 = 0.5;
/// The mean shift of NAD27 in the contiguous United States. Its true shifts are grids, which are not at hand.
const NAD27: &str = "+ellps=clrk66 +towgs84=-8,160,176";

pub(super) struct Reprojection {
    source: Projector,
    target: Projector,
    /// Longitudes and latitudes of WGS 84, if the way leads through them.
    between: Option<Proj>,
    /// Whether a datum has to be shifted by an amount that is not known.
    pub lacks_shift: bool,
}

struct Projector {
    proj: Proj,
    /// What `proj` takes for one unit of the system's coordinates. It takes angles in radians.
    unit: f64,
    has_shift: bool,
}

impl Reprojection {
    /// `None` if either system cannot be worked with.
    pub fn between(source: &System, target: &System) -> Option<Self> {
        let source = Projector::of(source)?;
        let target = Projector::of(target)?;
        // Where only one of two systems on the same ellipsoid gives its shift, they most likely share their datum.
        let is_direct = (source.radius() - target.radius()).abs() < RADIUS_TOLERANCE;
        let lacks_shift =
            |side: &Projector| !side.has_shift && (side.radius() - WGS84.equatorial).abs() > RADIUS_TOLERANCE;
        Some(Self {
            between: if is_direct {
                None
            } else {
                Some(Proj::from_proj_string("+proj=longlat +datum=WGS84").ok()?)
            },
            lacks_shift: !is_direct && (lacks_shift(&source) || lacks_shift(&target)),
            source,
            target,
        })
    }

    pub fn apply(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [mut x, mut y] = point.map(|coordinate| coordinate * self.source.unit);
        let mut from = &self.source.proj;
        for to in self.between.iter().chain([&self.target.proj]) {
            (x, y) = transform_xy(from, to, x, y).ok()?;
            from = to;
        }
        Some([x, y].map(|coordinate| coordinate / self.target.unit))
    }
}

impl Projector {
    fn of(system: &System) -> Option<Self> {
        let own = proj_string::built_in(system).and_then(|text| Self::new(&text, system));
        own.or_else(|| Self::new(&proj_string::from_gdal(system)?, system))
    }

    fn new(text: &str, system: &System) -> Option<Self> {
        // The plane knows the unit best, since a file may overrule that of its code. Files give east before north.
        let is_dropped = |word: &&str| {
            ["+nadgrids=", "+units=", "+to_meter=", "+axis=neu"].iter().any(|key| word.starts_with(key))
        };
        let words: Vec<_> = text.split_whitespace().filter(|word| !is_dropped(word)).collect();
        let text = words.join(" ").replace("+datum=NAD27", NAD27);
        let unit = match system.plane.as_ref()? {
            Plane::Geographic(degrees) => degrees.to_radians(),
            Plane::Projected(metres, _) => *metres,
        };
        let has_shift = text.contains("+towgs84=") || text.contains("+datum=");
        Some(Self { proj: Proj::from_proj_string(&text).ok()?, unit, has_shift })
    }

    fn radius(&self) -> f64 {
        self.proj.ellipse_parameters().0
    }
}
