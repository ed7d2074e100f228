//! As much of a coordinate system as decides sizes on the ground. Datums only shift a map, so are left out.

use super::definition::Definition;
use super::globe::Ellipsoid;
use super::projection::Projection;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct System {
    pub plane: Option<Plane>,
    pub ellipsoid: Option<Ellipsoid>,
    /// The metres in one unit of height.
    pub height_unit: Option<f64>,
    /// Values count downwards.
    pub is_depth: bool,
    /// The file gives a code that has no known definition.
    pub unknown_code: Option<u32>,
    /// The whole system as the file gives it, for an export to pass on.
    pub definition: Option<Definition>,
}

/// What x and y are.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Plane {
    /// Longitude and latitude, in a unit of this many degrees.
    Geographic(f64),
    /// A map, in a unit of this many metres.
    Projected(f64, Projection),
}

impl System {
    pub fn of(plane: Plane) -> Self {
        Self { plane: Some(plane), ..Self::default() }
    }

    /// Takes from `other` whatever `self` leaves open.
    pub fn or(self, other: Self) -> Self {
        Self {
            plane: self.plane.or(other.plane),
            ellipsoid: self.ellipsoid.or(other.ellipsoid),
            height_unit: self.height_unit.or(other.height_unit),
            is_depth: self.is_depth || other.is_depth,
            unknown_code: self.unknown_code.or(other.unknown_code),
            definition: self.definition.or(other.definition),
        }
    }
}
