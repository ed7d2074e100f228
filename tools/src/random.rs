//! Seeded random numbers (SplitMix64). Kept here so that no dependency update can change the data.

use glam::{Vec2, Vec3, vec2, vec3};

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0xD6E8_FEB8_6659_FD93))
    }

    /// An independent stream for one lattice cell.
    pub fn at(seed: u64, x: i32, y: i32) -> Self {
        Self(Self::new(seed).0 ^ (u64::from(x as u32) << 32 | u64::from(y as u32)))
    }

    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    /// Uniform in [0, 1).
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn range(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    /// Uniform within `reach` either side of zero.
    pub fn spread(&mut self, reach: f32) -> f32 {
        self.range(-reach, reach)
    }

    pub fn angle(&mut self) -> f32 {
        self.unit() * std::f32::consts::TAU
    }

    pub fn direction(&mut self) -> Vec2 {
        Vec2::from_angle(self.angle())
    }

    /// A point in the unit square.
    pub fn point(&mut self) -> Vec2 {
        vec2(self.unit(), self.unit())
    }

    /// A point within `reach` of zero along each axis.
    pub fn offset(&mut self, reach: f32) -> Vec3 {
        vec3(self.spread(reach), self.spread(reach), self.spread(reach))
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[(self.bits() % items.len() as u64) as usize]
    }
}
