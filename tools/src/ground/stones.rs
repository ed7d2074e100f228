//! Loose stones, and the scree made of them.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2};

use super::surface::{Finish, Layer, SPAN, Surface};
use crate::colour::srgb;
use crate::noise::Noise;
use crate::random::Random;
use crate::stroke::disc;

const COLOURS: [u32; 7] = [0x8e8b86, 0x85837f, 0x9a968e, 0x7b7976, 0x8f877b, 0x888888, 0xa29e96];

pub struct Stones {
    pub count: usize,
    /// The least and greatest radius in pixels; small stones are the commoner.
    pub radii: (f32, f32),
    /// 0 for freshly broken, 1 for water-worn.
    pub roundness: f32,
    pub tint: Vec3,
}

impl Stones {
    pub fn scatter(&self, surface: &mut Surface, random: &mut Random) {
        for _ in 0..self.count {
            let radius = self.radii.0 * (self.radii.1 / self.radii.0).powf(random.unit().powi(2));
            self.place(surface, random.point() * SPAN, radius, random);
        }
    }

    /// A stone is the space under a few top faces and a ring of steep sides.
    fn place(&self, surface: &mut Surface, centre: Vec2, radius: f32, random: &mut Random) {
        let sides = random.pick(&[4, 5, 5, 6]);
        let walls: Vec<(Vec2, f32)> = (0..sides)
            .map(|side| {
                (
                    Vec2::from_angle((side as f32 + random.spread(0.3)) * TAU / sides as f32),
                    random.range(0.6, 1.0),
                )
            })
            .collect();
        let tops =
            [(); 3].map(|()| (random.direction() * random.range(0.15, 0.75), random.range(0.45, 0.65)));
        let (turn, squash) = (random.direction(), vec2(1.0, random.range(1.0, 1.7)));
        let colour = srgb(random.pick(&COLOURS)) * self.tint * random.range(0.8, 1.2);
        let grain = Noise::endless(random.bits() >> 8, 0.7);
        let base = surface.height_at(centre).min(radius * 0.5 + 4.0) * 0.7;
        disc(centre, radius * 1.5, |x, y, offset| {
            let local = turn.rotate(offset * 1.5) * squash;
            let wall =
                walls.iter().map(|(normal, reach)| (reach - normal.dot(local)) * 2.2).fold(9.0, f32::min);
            let angular = tops.iter().map(|(tilt, height)| height + tilt.dot(local)).fold(wall, f32::min);
            let worn = (0.75 - local.length_squared()) * 0.7;
            let height = angular + (worn - angular) * self.roundness;
            if height > 0.0 {
                let rough = grain.fractal(local, 3, 0.65);
                surface.plot(x, y, base + (height + rough * 0.035) * radius, colour * (1.0 + rough * 0.2));
            }
        });
    }
}

pub fn scree() -> Layer {
    let mut random = Random::new(40);
    let mut surface = Surface::new(|p| (Noise::tiling(41, 128, 128).at(p), srgb(0x6f6a62)));
    for (count, radii) in [(16000, (3.0, 7.0)), (4200, (7.0, 18.0)), (330, (16.0, 44.0)), (2500, (3.0, 8.0))]
    {
        Stones { count, radii, roundness: 0.0, tint: Vec3::ONE }.scatter(&mut surface, &mut random);
    }
    surface.bake(Finish { mean: srgb(0x87837c), cavity: 0.6, bump: 0.85 })
}
