//! A Scots pine: a tall, bare trunk that reddens upward, under an uneven crown.

mod atlas;

use glam::{Vec3, vec2, vec3};

use self::atlas::{ATLAS_SIZE, BARK, FOLIAGE};
pub use self::atlas::{atlas, plates};
use super::crown::{Clump, Crown};
use super::mesh::{GOLDEN_ANGLE, Level, Mesh, outward};
use super::obj::Model;
use super::wood::{Branch, Trunk, TrunkDetail};
use crate::noise::{mix, smoothstep};
use crate::random::Random;

const TRUNK: Trunk = Trunk { seed: 603, radius: 0.0125, height: 0.95, crookedness: 0.018, bark_repeats: 2 };
const CROWN: Crown =
    Crown { centre: vec3(0.0, 0.76, 0.0), radii: vec3(0.19, 0.24, 0.19), atlas_size: ATLAS_SIZE };
/// The limbs, each of which ends in a cushion of needles.
const LIMB_COUNT: usize = 10;
/// The clumps that lean together to make one cushion.
const CLUMPS_A_LIMB: usize = 3;
/// The height of the lowest cushion.
const LOWEST_CUSHION: f32 = 0.57;
/// The height of the highest cushion.
const HIGHEST_CUSHION: f32 = 0.93;
/// The dead branches below the crown of a near tree.
const STUB_COUNT: usize = 8;

struct Limb {
    branch: Branch,
    clumps: Vec<Clump>,
}

pub fn model() -> Model {
    Model::new("pine", Some("pine"), |level| {
        let mut mesh = Mesh::default();
        let near = [0.11, 0.18, 0.25, 0.31, 0.37, 0.43, 0.49, 0.55, 0.62, 0.7, 0.78, 0.87, TRUNK.height];
        let heights =
            level.pick(&near[..], &[0.25, 0.37, 0.55, 0.75, TRUNK.height], &[0.25, 0.6, TRUNK.height]);
        let detail = TrunkDetail { level, sides: level.pick(18, 6, 4), heights };
        TRUNK.add_to(&mut mesh, &BARK, &detail, |height| mix(1.0, 0.6, smoothstep(0.5, 0.8, height)));
        for (index, limb) in limbs().iter().enumerate() {
            for clump in &limb.clumps {
                CROWN.add_clump(&mut mesh, clump, level);
            }
            // From afar, needles hide the upper limbs.
            if index < level.pick(LIMB_COUNT, 8, 6) {
                add_wood(&mut mesh, limb, level);
            }
        }
        add_stubs(&mut mesh, level);
        mesh
    })
}

/// From the bottom up.
fn limbs() -> Vec<Limb> {
    let mut random = Random::new(600);
    let limb = |index: usize| {
        let up = index as f32 / (LIMB_COUNT - 1) as f32;
        let height = mix(LOWEST_CUSHION, HIGHEST_CUSHION, up.powf(0.8));
        let angle = index as f32 * GOLDEN_ANGLE + random.spread(0.4);
        let reach = 0.125 * (1.03 - up.powi(3)).powf(0.7) * random.range(0.7, 1.2);
        let tip = TRUNK.centre(height) + outward(angle) * reach;
        let root = TRUNK.centre(height - 0.025 - reach * mix(0.15, 0.7, up));
        let control = root.lerp(tip, 0.65).with_y(mix(root.y, tip.y, 0.2));
        let radius = TRUNK.radius_at(root.y) * 0.55;
        let clump = |side: usize| {
            let out = outward(angle + side as f32 * 2.1 + random.spread(0.35));
            let width = mix(0.18, 0.15, up) * random.range(0.8, 1.15);
            Clump {
                seed: random.bits() >> 1,
                centre: tip + out * width * random.range(0.15, 0.32) + Vec3::Y * random.range(-0.005, 0.025),
                facing: (outward(angle + side as f32 * 2.1 + 0.9) + Vec3::Y * random.range(0.1, 0.8))
                    .normalize(),
                size: vec2(width, width * 0.68),
                foliage: FOLIAGE,
            }
        };
        let clumps = (0..CLUMPS_A_LIMB).map(clump).collect();
        Limb { branch: Branch { root, control, tip, radius, crookedness: 0.08 }, clumps }
    };
    (0..LIMB_COUNT).map(limb).collect()
}

fn add_wood(mesh: &mut Mesh, limb: &Limb, level: Level) {
    let tube = limb.branch.tube(level.pick(6, 3, 3), level.pick(5, 2, 1), 0.7);
    BARK.add_branch(mesh, tube, 0.3..0.0);
    if level == Level::Near {
        for (index, clump) in limb.clumps.iter().enumerate() {
            let along = 0.4 + 0.2 * index as f32;
            let root = limb.branch.at(along);
            let tip = clump.spray_centres()[index];
            let control = root.midpoint(tip).with_y(root.y.min(tip.y));
            let radius = limb.branch.radius_at(along) * 0.6;
            let fork = Branch { root, control, tip, radius, crookedness: 0.09 };
            BARK.add_branch(mesh, fork.tube(3, 3, 0.6), 0.2..0.0);
        }
    }
}

fn add_stubs(mesh: &mut Mesh, level: Level) {
    let mut random = Random::new(604);
    for index in 0..level.pick(STUB_COUNT, 4, 0) {
        let down = index as f32 / STUB_COUNT as f32;
        let root = TRUNK.centre(mix(0.55, 0.22, down) + random.spread(0.015));
        let run =
            outward(index as f32 * GOLDEN_ANGLE + 1.0) * mix(0.085, 0.025, down) * random.range(0.6, 1.2);
        let tip = root + run - Vec3::Y * run.length() * random.range(-0.1, 0.45);
        let stub = Branch { root, control: root + run * 0.5, tip, radius: 0.002, crookedness: 0.1 };
        BARK.add_branch(mesh, stub.tube(level.pick(4, 3, 3), level.pick(3, 2, 1), 0.65), 0.9..0.65);
    }
}
