//! The ground cover pass: the wrapped sample at two ranges, as swaying cards and as stones.

use std::f32::consts::TAU;
use std::rc::Rc;

use nalgebra::Vector3;

use super::PlantContext;
use super::cards::{Card, Cards};
use super::models::{Instance, Models};
use crate::assets::scene::GroundCoverNode;
use crate::assets::{Material, Mesh};
use crate::gl::Texture;
use crate::render::images::{Content, Uploader, mean_colour};
use crate::render::settings::QualityPreset;
use crate::scene::meaning::recolouring;
use crate::world::areas::Areas;
use crate::world::cover::{Clump, CoverRules, Kind, WrappedSample};
use crate::world::math::{Random, mix, ramp};
use crate::world::ray;
use crate::{Error, Scene};

/// The cut-outs in each row of `coverMap`.
const COLUMNS: f32 = 4.0;
/// Gusts travel this far in one period of the sway, in clump heights.
const GUST_LENGTH: f64 = 30.0;
const SWAYS_PER_SECOND: f64 = 0.35;

pub(super) struct Cover {
    material: Material,
    rules: CoverRules,
    samples: [WrappedSample; 2],
    /// The material's tint, times what brings the plants' mean colour close to their layer's.
    tint: Vector3<f32>,
    /// What the ground's brightness and dryness do to each channel, as in `material.glsl`.
    variation: [Vector3<f32>; 2],
    texture: Rc<Texture>,
    cards: Cards,
    stones: Models,
    /// The clumps in view: each with its distance and the share of its size that is left.
    seen: Vec<(f32, f32, Clump)>,
}

impl Cover {
    pub fn new(
        uploader: &mut Uploader,
        scene: &Scene,
        node: &GroundCoverNode,
        preset: &QualityPreset,
    ) -> Result<Self, Error> {
        let (material, multisampled) = (&node.material, preset.samples > 0);
        let rules = CoverRules {
            habitat: scene.habitat(node.layer.as_deref()),
            areas: (!node.areas.is_empty()).then(|| Areas::new(&node.areas)),
            seed: material.number("seed") as i64,
            flowers: material.number("flowers").clamp(0.0, 1.0),
            stones: material.number("stones").clamp(0.0, 1.0),
            clump_size: material.pair("clumpSize"),
            stone_size: material.pair("stoneSize"),
        };
        let mut tint = material.vector("tint");
        let terrain = &scene.description.terrains[0].material;
        let mut drying = Vector3::zeros();
        if let Some((layer, map)) = rules.habitat.layer.zip(material.texture("coverMap")) {
            let (name, own) =
                (&terrain.layers()[layer], mean_colour(&map.image).map(|channel| channel.max(0.01)));
            let ground = terrain.texture(&format!("{name}Map")).map_or(own, |map| mean_colour(&map.image));
            // Close enough to the ground's colour to blend in where the clumps thin out.
            let wanted = ground.zip_map(&own, |ground, own| ground.clamp(own * 0.7, own * 1.3));
            tint.component_mul_assign(&(recolouring(terrain, name) * wanted).component_div(&own));
            let colour = (recolouring(terrain, name) * ground).map(|channel| channel.max(0.01));
            drying = (Vector3::new(1.2, 0.3, 0.0) * (colour.y - colour.z)).component_div(&colour);
        }
        // A lower quality covers less ground as densely, which looks better than a thin meadow.
        let count = (material.number("clumps").clamp(0.0, 1e6) * preset.plants) as usize;
        let ranges =
            material.pair("ranges").map(|range| f64::from(range.max(1e-3) * preset.plants.powf(0.3)));
        let stone_map = uploader.required(material, "stoneMap", Content::Colour)?;
        Ok(Self {
            material: material.clone(),
            samples: [0, 1].map(|at| WrappedSample::new(count, ranges[at], rules.seed)),
            rules,
            tint,
            variation: [Vector3::repeat(1.0), drying].map(|effect| effect * terrain.number("variation")),
            texture: uploader.required(material, "coverMap", Content::Cutout)?,
            cards: Cards::new(uploader.resources, multisampled)?,
            stones: Models::new(uploader.resources, &stone(), 1.0, stone_map, 0.1, multisampled)?,
            seen: Vec::with_capacity(count),
        })
    }

    pub fn tallest(&self) -> f64 {
        self.rules.clump_size.into_iter().chain(self.rules.stone_size).fold(0.0, f32::max) as f64 * 1.5
    }

    pub fn is_animated(&self) -> bool {
        !self.seen.is_empty() && self.material.number("sway") != 0.0
    }

    pub fn draw(&mut self, context: &PlantContext) {
        let view = context.view;
        self.gather(context);
        let (sway, stone_tint) = (self.material.number("sway"), self.material.vector("stoneTint"));
        let (to_sun, gust) = (
            context.light.lighting.to_sun.cast::<f32>(),
            GUST_LENGTH * f64::from(self.rules.clump_size[1].max(1e-3)),
        );
        for &(range, left, clump) in &self.seen {
            let (root, size) = ((clump.root - view.eye).cast::<f32>(), clump.size * left);
            let [sunlight, sky] = context.light.exposure(clump.at, 1.0);
            if clump.kind == Kind::Stone {
                let (height, tint) = (
                    size * mix(0.5, 0.9, clump.patch),
                    stone_tint * (mix(0.8, 1.1, clump.chance) * (0.5 + 0.5 * sky)),
                );
                self.stones.add(&Instance {
                    root,
                    height,
                    width: size,
                    turn: clump.chance * TAU * 9.0,
                    tint,
                    sunlight,
                    fade: 1.0,
                });
                continue;
            }
            let away = Vector3::new(root.x, 0.0, root.z).try_normalize(1e-6).unwrap_or(Vector3::z());
            let right = away.cross(&Vector3::y());
            let phase = ((clump.root.x + clump.root.z * 0.6) / gust - view.time * SWAYS_PER_SECOND).fract()
                as f32
                + clump.chance * 0.25;
            let lean = Vector3::new(0.86, 0.0, 0.5) * (phase * TAU).sin() * sway
                + right * (clump.chance - 0.5) * 0.4;
            let (row, species) = if clump.kind == Kind::Flower {
                (0.5, (clump.patch * 2.5).fract())
            } else {
                (0.0, clump.chance)
            };
            let column = (species * COLUMNS).floor().min(COLUMNS - 1.0);
            let [left_edge, right_edge] =
                if (clump.chance * 64.0).fract() < 0.5 { [0.0, 1.0] } else { [1.0, 0.0] }
                    .map(|edge| (column + edge) / COLUMNS);
            // Lit as the ground is, so that the two meet unseen; blades also catch a low sun that the ground misses.
            let light = context
                .light
                .lighting
                .light((clump.normal.dot(&to_sun).max(0.0) * 0.9 + 0.04) * sunlight, sky);
            // Further off there are fewer clumps, and each stands for more.
            let spread = if clump.kind == Kind::Flower {
                0.55
            } else {
                0.6 + (range / self.samples[1].range as f32 * 0.5).min(0.4)
            };
            // Where clumps stand apart, any that differs from the ground would look stamped on it.
            let own = 1.0 - 0.7 * ramp(range, 0.0, self.samples[1].range as f32 / 2.0);
            let oddity = Vector3::new(1.0, 0.5, 0.0)
                * ((clump.patch - 0.5) * 0.3 + (clump.chance - 0.5) * 0.15)
                + Vector3::repeat(mix(-0.15, 0.2, (clump.chance * 16.0).fract()));
            let tone = oddity * own
                + self.variation[0] * clump.variation[0]
                + self.variation[1] * clump.variation[2];
            self.cards.add(&Card {
                foot: root - Vector3::y() * size * 0.06,
                right: (right - Vector3::y() * (right.dot(&clump.normal) / clump.normal.y.max(0.3)))
                    * size
                    * spread,
                // Seen from above, a card leans back so as not to turn into a line.
                up: (Vector3::y() + lean + away * (-root.y / range.max(1e-6)).max(0.0) * 0.6) * size,
                taper: 1.0,
                // The inset keeps the row below out of the lowest texels.
                cell: [left_edge, row + 0.485, right_edge, row + 0.015],
                light: light.component_mul(&self.tint).component_mul(&tone.add_scalar(1.0)),
                fade: 1.0,
            });
        }
        self.stones.flush(context);
        self.cards.flush(context, &self.texture);
    }

    /// Finds the clumps in view, nearest first.
    fn gather(&mut self, context: &PlantContext) {
        let (eye, frustum, tallest) = (context.view.eye, context.view.frustum(), self.tallest());
        let clearance = ray::clearance(&self.rules.habitat.sampler.ground, &eye);
        // The picture's corners bound the compass bearings in view, unless it takes in the vertical.
        let view = context.view;
        let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| {
            view.rotation
                .tr_mul(&Vector3::new(x / view.projection.m11, y / view.projection.m22, -1.0).push(0.0))
                .xz()
        });
        let ahead = corners.iter().sum::<nalgebra::Vector2<f64>>().try_normalize(1e-9).unwrap_or_default();
        let cosine =
            corners.iter().map(|corner| corner.dot(&ahead) / corner.norm().max(1e-9)).fold(1.0, f64::min);
        let wanted = |x: f64, z: f64| {
            cosine <= 0.0 || x * ahead.x + z * ahead.y + tallest * 2.0 >= cosine * (x * x + z * z).sqrt()
        };
        self.seen.clear();
        for sample in self.samples.iter_mut().filter(|sample| clearance < sample.range / 2.0) {
            sample.visit(&self.rules, &eye, wanted, |clump, left| {
                let offset = clump.root - eye;
                if frustum.touches_sphere(&offset.into(), f64::from(clump.size) * 1.7) {
                    self.seen.push((offset.norm() as f32, left, *clump));
                }
            });
        }
        self.seen.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }
}

/// A lumpy dome one unit across, with its rim below the ground.
fn stone() -> Mesh {
    const SIDES: u32 = 7;
    let (mut random, mut mesh) = (Random::new(&[7]), Mesh::default());
    for (ring, (radius, height)) in
        [(0.45, -0.25), (0.52, 0.15), (0.33, 0.5), (0.0, 0.6)].into_iter().enumerate()
    {
        for side in 0..if radius > 0.0 { SIDES } else { 1 } {
            let (sin, cos) = ((side as f32 + ring as f32 * 0.5) / SIDES as f32 * TAU).sin_cos();
            let position = Vector3::new(cos * radius, height, sin * radius * 0.8) * random.between(0.75, 1.2);
            mesh.positions.push(position.into());
            mesh.normals.push(position.normalize().into());
            mesh.uvs.push([cos, sin].map(|t| t * (3 - ring) as f32 * 0.05));
        }
    }
    for here in 0..3 * SIDES {
        let next = here - here % SIDES + (here + 1) % SIDES;
        let [above, next_above] = [here, next].map(|at| (at + SIDES).min(3 * SIDES));
        mesh.indices.extend([here, above, next]);
        if above != next_above {
            mesh.indices.extend([next, above, next_above]);
        }
    }
    mesh
}
