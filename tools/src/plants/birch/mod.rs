//! A silver birch: a white trunk with rising branches, from which clumps of leaves hang.

mod atlas;

use glam::{Vec3, vec2, vec3};

pub use self::atlas::atlas;
use self::atlas::{ATLAS_SIZE, BARK, LIT, SHADED};
use super::crown::{Clump, Crown};
use super::mesh::{GOLDEN_ANGLE, Level, Mesh, outward};
use super::obj::Model;
use super::wood::{Branch, Trunk, TrunkDetail};
use crate::noise::{mix, smoothstep};
use crate::random::Random;

const TRUNK: Trunk = Trunk { seed: 403, radius: 0.0125, height: 0.93, crookedness: 0.02, bark_repeats: 2 };
const CROWN: Crown =
    Crown { centre: vec3(0.0, 0.58, 0.0), radii: vec3(0.24, 0.42, 0.24), atlas_size: ATLAS_SIZE };
const CLUMP_COUNT: usize = 31;
/// The height of the lowest clump's middle.
const LOWEST_CLUMP: f32 = 0.36;
/// The height of the highest clump's middle.
const HIGHEST_CLUMP: f32 = 0.89;
/// How far the middles of the clumps lie from the trunk, where the crown is widest.
const WIDEST_REACH: f32 = 0.205;

pub fn model() -> Model {
    Model::new("birch", None, |level| {
        let mut mesh = Mesh::default();
        let near = [0.11, 0.17, 0.24, 0.31, 0.38, 0.46, 0.54, 0.63, 0.76, TRUNK.height];
        let heights =
            level.pick(&near[..], &[0.17, 0.31, 0.46, 0.63, TRUNK.height], &[0.24, 0.54, TRUNK.height]);
        TRUNK.add_to(&mut mesh, &BARK, &TrunkDetail { level, sides: level.pick(14, 6, 4), heights }, |_| 1.0);
        for (index, clump) in clumps().iter().enumerate() {
            CROWN.add_clump(&mut mesh, clump, level);
            // From afar, leaves hide all but the lowest branches.
            if index < level.pick(CLUMP_COUNT, 11, 4) {
                add_branch(&mut mesh, clump, level);
            }
        }
        mesh
    })
}

/// From the bottom up.
fn clumps() -> Vec<Clump> {
    let mut random = Random::new(405);
    let clump = |index: usize| {
        let up = index as f32 / (CLUMP_COUNT - 1) as f32;
        let height = mix(LOWEST_CLUMP, HIGHEST_CLUMP, up.powf(1.1)) + random.spread(0.015);
        let profile = mix(0.75, 1.0, smoothstep(0.0, 0.25, up)) * (1.02 - up * up * up).powf(0.7);
        // Every third clump lies deep in the crown, which breaks up its outline.
        let is_inner = index % 3 == 1;
        let depth = if is_inner { random.range(0.4, 0.6) } else { random.range(0.78, 1.15) };
        let angle = index as f32 * GOLDEN_ANGLE + random.spread(0.3);
        // Cards that all faced outward would be seen edge-on all along the crown's outline.
        let swing = random.range(0.2, 0.9) * if index.is_multiple_of(2) { 1.0 } else { -1.0 };
        let width = mix(0.22, 0.175, up * up) * random.range(0.88, 1.12);
        Clump {
            seed: random.bits() >> 1,
            centre: TRUNK.centre(height) + outward(angle) * WIDEST_REACH * profile * depth,
            facing: (outward(angle + swing) + Vec3::Y * random.range(0.0, mix(0.5, 0.9, up))).normalize(),
            size: vec2(width, width * 1.2),
            foliage: if is_inner && up < 0.7 { SHADED } else { LIT },
        }
    };
    (0..CLUMP_COUNT).map(clump).collect()
}

/// A branch that leaves the trunk steeply, and arches over into its clump.
fn add_branch(mesh: &mut Mesh, clump: &Clump, level: Level) {
    let tip = clump.centre + Vec3::Y * clump.size.y * 0.2 - clump.facing * clump.size.x * 0.1;
    let reach = (tip - TRUNK.centre(tip.y)).length();
    let root = TRUNK.centre(tip.y - 0.04 - reach * 0.75);
    let control = root.lerp(tip, 0.42).with_y(mix(root.y, tip.y, 0.8));
    let radius = (0.0012 + reach * 0.017).min(TRUNK.radius_at(root.y) * 0.6);
    let branch = Branch { root, control, tip, radius, crookedness: 0.035 };
    let tube = branch.tube(level.pick(4, 3, 3), level.pick(4, 2, 1), 1.0);
    BARK.add_branch(mesh, tube, 0.27..0.0);
    if level == Level::Near && clump.centre.y < CROWN.centre.y {
        for (index, &tip) in clump.spray_centres().iter().take(3).enumerate() {
            let root = branch.at(0.5 + 0.1 * index as f32);
            let control = root.midpoint(tip).with_y(root.y.max(tip.y) + 0.025);
            let twig = Branch { root, control, tip, radius: 0.0009, crookedness: 0.03 };
            BARK.add_branch(mesh, twig.tube(3, 3, 1.0), 0.08..0.0);
        }
    }
}
