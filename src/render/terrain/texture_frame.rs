//! Where a texture lies on the map.

use nalgebra::Point3;

/// Takes a position's x and z to texture coordinates: `position * scale + offset`, along each axis.
///
/// Shaders get positions relative to some nearby origin, which keeps floats precise. The offset makes up for the
/// origin.
#[derive(Clone, Copy, Default)]
pub(super) struct TextureFrame {
    pub scale: [f64; 2],
    pub offset: [f64; 2],
}

impl TextureFrame {
    /// For a texture that repeats `repeats` times in a local unit, and positions that are relative to `origin`.
    pub fn repeating(repeats: f64, origin: &Point3<f64>) -> Self {
        Self { scale: [repeats; 2], offset: [(origin.x * repeats).fract(), (origin.z * repeats).fract()] }
    }

    /// The frame as shaders take it: the scale in `xy`, and the offset in `zw`.
    pub fn to_uniform(self) -> [f32; 4] {
        let [scale_x, scale_z] = self.scale;
        let [offset_x, offset_z] = self.offset;
        [scale_x as f32, scale_z as f32, offset_x as f32, offset_z as f32]
    }
}
