//! The transform attributes of an element, `tx` to `sz`.

use nalgebra::{Matrix4, Vector3};

use crate::files::report::Report;
use crate::files::xml::Element;

/// The transform attributes along x, y and z. One that is not written is `None`.
#[derive(Clone, Copy, Default)]
pub(super) struct Pose {
    translation: [Option<f64>; 3],
    /// In degrees.
    rotation: [Option<f64>; 3],
    scale: [Option<f64>; 3],
}

impl Pose {
    /// An attribute that has an error counts as not written.
    pub fn read(element: &Element, report: &mut Report) -> Self {
        Self {
            translation: ["tx", "ty", "tz"].map(|name| element.number(name, report)),
            rotation: ["rx", "ry", "rz"].map(|name| element.number(name, report)),
            scale: ["sx", "sy", "sz"].map(|name| read_scale(element, name, report)),
        }
    }

    /// Takes each attribute that this pose lacks from `fallback`.
    pub fn or(self, fallback: Self) -> Self {
        let merged = |own: [Option<f64>; 3], other: [Option<f64>; 3]| {
            std::array::from_fn(|axis| own[axis].or(other[axis]))
        };
        Self {
            translation: merged(self.translation, fallback.translation),
            rotation: merged(self.rotation, fallback.rotation),
            scale: merged(self.scale, fallback.scale),
        }
    }

    pub fn has_negative_sy(&self) -> bool {
        let [_, sy, _] = self.scale;
        sy.is_some_and(|sy| sy < 0.0)
    }

    /// Scales first, then turns about z, x and y in that order, and then moves.
    pub fn matrix(&self) -> Matrix4<f64> {
        let translation = Vector3::from(self.translation.map(|offset| offset.unwrap_or(0.0)));
        let scale = Vector3::from(self.scale.map(|factor| factor.unwrap_or(1.0)));
        let [about_x, about_y, about_z] = std::array::from_fn(|axis| {
            let radians = self.rotation[axis].unwrap_or(0.0).to_radians();
            Matrix4::new_rotation(Vector3::ith(axis, radians))
        });
        Matrix4::new_translation(&translation)
            * about_y
            * about_x
            * about_z
            * Matrix4::new_nonuniform_scaling(&scale)
    }
}

fn read_scale(element: &Element, name: &str, report: &mut Report) -> Option<f64> {
    let scale = element.number(name, report)?;
    // The GPU works in single precision, so the scale must not vanish there.
    if !(scale as f32).is_normal() {
        report.error(&element.attribute(name)?.origin, format!("{name}: a scale cannot be zero"));
        return None;
    }
    Some(scale)
}
