//! How much a map projection stretches the ground.

use std::ops::{Range, RangeInclusive};

use super::globe::{Ellipsoid, WGS84};

/// A cone with two standard parallels this many degrees apart serves one state, and is true to scale there.
const REGIONAL_SPANS: RangeInclusive<f64> = 0.01..=6.0;

/// Stands in for any method that is true to scale wherever it is used.
const REGIONAL: &str = "";
/// Stands in for any method whose stretch is not known.
const UNKNOWN: &str = "?";
/// PROJ's names for the methods that count as [`REGIONAL`].
const REGIONAL_NAMES: [&str; 10] =
    ["utm", "tmerc", "etmerc", "gstmerc", "omerc", "somerc", "sterea", "cass", "nzmg", "labrd"];
/// A stretch outside these factors comes from a faulty definition, and is not used.
const PLAUSIBLE_STRETCH: Range<f64> = 1e-3..1e3;

/// Pairs a part of a method's name, in any dialect, with PROJ's name for the method. The first match counts.
const METHODS: &[(&str, &str)] = &[
    ("transverse", REGIONAL),
    ("oblique", REGIONAL),
    ("gauss", REGIONAL),
    ("cassini", REGIONAL),
    ("krovak", REGIONAL),
    ("rectifiedskew", REGIONAL),
    ("doublestereo", REGIONAL),
    ("newzealand", REGIONAL),
    ("local", REGIONAL),
    ("urban", REGIONAL),
    ("interrupted", UNKNOWN),
    ("gallstereo", UNKNOWN),
    ("pseudomercator", "webmerc"),
    ("auxiliarysphere", "webmerc"),
    ("popularvisual", "webmerc"),
    ("mercator", "merc"),
    ("equirectangular", "eqc"),
    ("equidistantcylindrical", "eqc"),
    ("simplecylindrical", "eqc"),
    ("platecarr", "eqc"),
    ("cylindricalequalarea", "cea"),
    ("behrmann", "cea"),
    ("miller", "mill"),
    ("polarstereo", "polar"),
    ("northpole", "polar"),
    ("southpole", "polar"),
    ("stereographic", "stere"),
    ("sinusoidal", "sinu"),
    ("mollweide", "moll"),
    ("robinson", "robin"),
    ("equalearth", "eqearth"),
    ("lambertazimuthal", "laea"),
    ("azimuthalequidistant", "aeqd"),
    ("orthographic", "ortho"),
    ("gnomonic", "gnom"),
    ("polyconic", "poly"),
    ("albers", "aea"),
    ("equidistantconic", "eqdc"),
    ("lambertcon", "lcc"),
];

/// A number that defines a projection. Angles are in degrees and lengths in metres.
/// The central meridian is left out, since it changes no length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    FalseEasting,
    FalseNorthing,
    OriginLatitude,
    FirstParallel,
    SecondParallel,
    ScaleFactor,
}

/// The default is a regional grid, such as UTM, which is true to scale wherever it is used.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Projection {
    /// PROJ's name for the method, or [`REGIONAL`], [`UNKNOWN`], or "polar" for a polar stereographic map.
    method: &'static str,
    /// Indexed by [`Parameter`].
    parameters: [Option<f64>; 6],
}

impl Parameter {
    /// Recognises a parameter by its name in any dialect of WKT.
    pub fn named(name: &str) -> Option<Self> {
        let name = plain(name);
        let has = |part: &str| name.contains(part);
        if has("easting") {
            Some(Self::FalseEasting)
        } else if has("northing") {
            Some(Self::FalseNorthing)
        } else if has("scalefactor") {
            Some(Self::ScaleFactor)
        } else if has("parallel2") || has("2nd") {
            Some(Self::SecondParallel)
        } else if has("standardparallel") || has("truescale") {
            Some(Self::FirstParallel)
        } else if has("latitude") {
            Some(Self::OriginLatitude)
        } else {
            None
        }
    }
}

impl Projection {
    /// Makes a projection with no parameters from the name of its method, in WKT or in PROJ.
    pub fn named(name: &str) -> Self {
        let name = plain(name);
        if name.is_empty() || REGIONAL_NAMES.contains(&&name[..]) {
            return Self::default();
        }
        let found = METHODS.iter().find(|(part, method)| name.contains(part) || name == *method);
        Self { method: found.map_or(UNKNOWN, |(_, method)| method), ..Self::default() }
    }

    /// Like [`Self::named`], but takes an unknown name for that of a regional grid, such as "State Plane".
    pub fn of_grid(name: &str) -> Self {
        let projection = Self::named(name);
        if projection.method == UNKNOWN { Self::default() } else { projection }
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.parameters[parameter as usize] = Some(value).filter(|value| value.is_finite());
    }

    fn get(&self, parameter: Parameter) -> Option<f64> {
        self.parameters[parameter as usize]
    }

    /// The ratio of map length to ground length, along each of two unit `directions` from the point `at`, which is in
    /// metres. Returns `None` if the ratio cannot be worked out.
    pub fn stretch(&self, body: Ellipsoid, at: [f64; 2], directions: [[f64; 2]; 2]) -> Option<[f64; 2]> {
        let parallels = self.get(Parameter::FirstParallel).zip(self.get(Parameter::SecondParallel));
        let is_regional = match parallels {
            Some((first, second)) => REGIONAL_SPANS.contains(&(first - second).abs()),
            // Some headers name a cone and leave out its parameters.
            None => self.get(Parameter::FirstParallel).or(self.get(Parameter::OriginLatitude)).is_none(),
        };
        let stretch = match self.method {
            REGIONAL => Some([1.0; 2]),
            UNKNOWN => None,
            "lcc" | "aea" | "eqdc" | "poly" if is_regional => Some([1.0; 2]),
            // The stretch is the secant of the latitude, which is the hyperbolic cosine of the northing in radii.
            "webmerc" => {
                let radius = if body.is_earth() { WGS84.equatorial } else { body.equatorial };
                let northing = at[1] - self.get(Parameter::FalseNorthing).unwrap_or(0.0);
                Some([(northing / radius).cosh(); 2])
            }
            _ => self.measure(body, at, directions),
        };
        stretch.filter(|stretch| stretch.iter().all(|factor| PLAUSIBLE_STRETCH.contains(factor)))
    }

    #[cfg(not(feature = "gis"))]
    fn measure(&self, _: Ellipsoid, _: [f64; 2], _: [[f64; 2]; 2]) -> Option<[f64; 2]> {
        None
    }

    /// Measures the stretch by projecting both ends of a short step on the map back onto the globe.
    #[cfg(feature = "gis")]
    fn measure(&self, body: Ellipsoid, at: [f64; 2], directions: [[f64; 2]; 2]) -> Option<[f64; 2]> {
        use proj4rs::Proj;
        /// Half the length of the step, in metres.
        const HALF_STEP: f64 = 50.0;
        let shape = format!("+a={} +b={}", body.equatorial, body.polar);
        let map = Proj::from_proj_string(&format!("{} {shape}", self.definition())).ok()?;
        let globe = Proj::from_proj_string(&format!("+proj=longlat {shape}")).ok()?;
        let along = |[east, north]: [f64; 2]| {
            let end = |step: f64| {
                proj4rs::adaptors::transform_xy(&map, &globe, at[0] + east * step, at[1] + north * step).ok()
            };
            let ends = [end(-HALF_STEP)?, end(HALF_STEP)?];
            let is_on_globe = ends.iter().all(|(_, latitude)| latitude.abs() <= std::f64::consts::FRAC_PI_2);
            is_on_globe.then(|| 2.0 * HALF_STEP / body.chord(ends))
        };
        Some([along(directions[0])?, along(directions[1])?])
    }

    /// The projection as a PROJ string, without its ellipsoid.
    #[cfg(feature = "gis")]
    fn definition(&self) -> String {
        let x = self.get(Parameter::FalseEasting).unwrap_or(0.0);
        let y = self.get(Parameter::FalseNorthing).unwrap_or(0.0);
        let origin = self.get(Parameter::OriginLatitude).unwrap_or(0.0);
        let first = self.get(Parameter::FirstParallel);
        let second = self.get(Parameter::SecondParallel);
        let scale = self.get(Parameter::ScaleFactor).unwrap_or(1.0);
        // Older dialects give the parallel of true scale as the latitude of origin.
        let true_scale = first.unwrap_or(origin);
        let own = match self.method {
            "merc" if true_scale == 0.0 => format!("merc +k_0={scale}"),
            "merc" | "cea" => format!("{} +lat_ts={true_scale}", self.method),
            "eqc" => format!("eqc +lat_0={origin} +lat_ts={}", first.unwrap_or(0.0)),
            "polar" | "stere" if self.method == "polar" || origin.abs() == 90.0 => {
                format!("stere +lat_0={} +lat_ts={true_scale} +k_0={scale}", 90f64.copysign(true_scale))
            }
            method => {
                let second = second.unwrap_or(true_scale);
                format!("{method} +lat_0={origin} +lat_1={true_scale} +lat_2={second} +k_0={scale}")
            }
        };
        format!("+proj={own} +x_0={x} +y_0={y}")
    }
}

/// Keeps only a name's letters and digits, in lower case.
pub(super) fn plain(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}
