//! A dead pine: a grey trunk with a snapped top, and crooked, bare limbs.

use glam::Vec3;

use super::atlas::BARE_WOOD;
use crate::noise::{mix, smoothstep};
use crate::plants::mesh::{GOLDEN_ANGLE, Level, Mesh, outward};
use crate::plants::obj::Model;
use crate::plants::wood::{Branch, Trunk, TrunkDetail};
use crate::random::Random;

/// The trunk has snapped off well below its height.
const TRUNK: Trunk = Trunk { seed: 655, radius: 0.021, height: 1.16, crookedness: 0.02, bark_repeats: 3 };
/// The height of the ring from which the splinters rise.
const BREAK_HEIGHT: f32 = 0.94;
const LIMB_COUNT: usize = 16;
/// The forks of a limb that has not snapped off.
const FORK_COUNT: usize = 4;
/// The share of the light that a limb gets. Limbs are darker than the bleached trunk.
const LIMB_LIGHT: f32 = 0.8;

pub fn model() -> Model {
    Model::new("dead-tree", Some("dead-wood"), |level| {
        let mut mesh = Mesh::default();
        add_trunk(&mut mesh, level);
        for index in 0..LIMB_COUNT {
            add_limb(&mut mesh, index, level);
        }
        mesh
    })
}

fn add_trunk(mesh: &mut Mesh, level: Level) {
    let near = [0.16, 0.23, 0.3, 0.37, 0.44, 0.51, 0.58, 0.65, 0.72, 0.79, 0.86, BREAK_HEIGHT, 1.0];
    let heights = level.pick(
        &near[..],
        &[0.16, 0.3, 0.44, 0.58, 0.76, BREAK_HEIGHT, 1.0],
        &[0.3, 0.58, BREAK_HEIGHT, 1.0],
    );
    let detail = TrunkDetail { level, sides: level.pick(15, 6, 4), heights };
    let mut tube = TRUNK.tube(&BARE_WOOD, &detail, |height| mix(0.65, 1.0, smoothstep(0.0, 0.2, height)));
    let top = tube.rings.len() - 1;
    tube.rings[top].radius = 0.0;
    // The break leaves one long splinter, to one side.
    tube.rings[top].centre.x += TRUNK.radius_at(BREAK_HEIGHT);
    let mut corners = tube.corners();
    let mut random = Random::new(651);
    for corner in &mut corners[top - 1] {
        corner.y += random.spread(0.02);
    }
    tube.add_with_corners(mesh, &corners, |point| BARE_WOOD.uv(point, level));
}

fn add_limb(mesh: &mut Mesh, index: usize, level: Level) {
    let mut random = Random::new(660 + index as u64);
    let up = index as f32 / (LIMB_COUNT - 1) as f32;
    let root = TRUNK.centre(mix(0.18, 0.88, up.powf(0.8)) + random.spread(0.015));
    let is_snapped = index < 2 || index % 5 == 4;
    let reach =
        if is_snapped { random.range(0.045, 0.08) } else { mix(0.3, 0.14, up) * random.range(0.75, 1.15) };
    let run = outward(index as f32 * GOLDEN_ANGLE + random.spread(0.4)) * reach;
    let limb = Branch {
        root,
        control: root + run * 0.55 + Vec3::Y * reach * random.range(-0.2, 0.35),
        tip: root + run + Vec3::Y * reach * (mix(-0.3, 0.6, up) + random.spread(0.25)),
        radius: TRUNK.radius_at(root.y) * if is_snapped { 0.36 } else { 0.52 },
        crookedness: 0.09,
    };
    let segments = if is_snapped { level.pick(3, 1, 1) } else { level.pick(7, 3, 2) };
    if !is_snapped || level != Level::Far {
        BARE_WOOD.add_branch(mesh, limb.tube(level.pick(6, 3, 3), segments, LIMB_LIGHT), 0.75..0.0);
    }
    for place in 0..if is_snapped { 0 } else { FORK_COUNT } {
        // Forks start where the limb has a ring at the middle level too, so that they stay joined to it.
        let fork = forked(&limb, if place % 2 == 0 { 2.0 / 3.0 } else { 1.0 / 3.0 }, &mut random);
        let twigs = [1.0 / 3.0, 2.0 / 3.0].map(|along| forked(&fork, along, &mut random));
        if level != Level::Far || place == 1 {
            let segments = if level == Level::Near { 3 } else { 1 };
            BARE_WOOD.add_branch(mesh, fork.tube(3, segments, LIMB_LIGHT), 0.5..0.1);
        }
        for twig in twigs.iter().take(level.pick(2, 0, 0)) {
            BARE_WOOD.add_branch(mesh, twig.tube(3, 1, LIMB_LIGHT), 0.4..0.2);
        }
    }
}

/// A smaller branch that leaves `parent` at a share of its length.
fn forked(parent: &Branch, along: f32, random: &mut Random) -> Branch {
    let root = parent.at(along);
    let run = parent.tip - parent.root;
    let aside = random.offset(1.0).reject_from(run).normalize();
    let length = run.length() * random.range(0.25, 0.5) * (1.25 - along * 0.6);
    let heading = (run.normalize() + aside * 1.1).normalize();
    Branch {
        root,
        control: root + heading * length * 0.55,
        tip: root + (heading + random.offset(0.3) + Vec3::Y * 0.15) * length,
        radius: parent.radius_at(along) * 0.62,
        crookedness: 0.08,
    }
}
