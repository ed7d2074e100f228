//! A spruce: drooping boughs in a spiral around a dark core, under a spire of two crossed cards.

mod atlas;
mod bough;
mod snow;
mod spray;

use glam::{Vec2, Vec3, vec2};

use self::atlas::{ATLAS_SIZE, BARK, CROWN, SPIRE_ROWS, crown_half_width};
pub use self::atlas::{CORE_PATCH, Season, atlas};
use self::bough::Bough;
use super::core::{Core, Section};
use super::mesh::{GOLDEN_ANGLE, Level, Mesh, Vertex, outward};
use super::obj::Model;
use super::wood::{Branch, Trunk, TrunkDetail};
use crate::noise::{mix, smoothstep};
use crate::random::Random;

const TRUNK: Trunk = Trunk { seed: 303, radius: 0.0125, height: 1.0, crookedness: 0.002, bark_repeats: 4 };
const BOUGH_COUNT: usize = 60;
/// The height of the highest bough's root.
const CROWN_TOP: f32 = 0.92;
/// The height of the lowest bough's root.
const CROWN_BASE: f32 = 0.22;
/// The height at which the core starts, around the trunk.
const CORE_BASE: f32 = 0.19;
/// The height at which the core is widest.
const CORE_WIDEST: f32 = 0.255;
/// The height at which the core ends, inside the spire.
const CORE_TOP: f32 = 0.91;
/// The core's widest radius, as a share of the crown's.
const CORE_SHARE: f32 = 0.4;
/// How far the core's corners stand out and in, as a share of its radius.
const CORE_ROUGHNESS: f32 = 0.36;
/// The height of the spire's cards.
const SPIRE_HEIGHT: f32 = 0.2;
/// The dead branches on the bare part of a near trunk.
const STUB_COUNT: usize = 16;

pub fn model() -> Model {
    Model::new("spruce", None, |level| {
        let mut mesh = Mesh::default();
        add_trunk(&mut mesh, level);
        if level == Level::Near {
            add_stubs(&mut mesh);
        }
        add_core(&mut mesh, level);
        add_spire(&mut mesh);
        // From the top down, since upper boughs hide lower ones more often than the reverse.
        for bough in boughs() {
            bough.add_to(&mut mesh, level);
        }
        mesh
    })
}

/// How far the boughs that are rooted at a height reach from the trunk, on average.
fn crown_radius(height: f32) -> f32 {
    let down = ((CROWN_TOP - height) / (CROWN_TOP - CROWN_BASE)).clamp(0.0, 1.0);
    mix(0.036, 0.215, down.powf(0.8))
}

fn boughs() -> Vec<Bough> {
    let mut random = Random::new(300);
    let bough = |index: usize| {
        // The small boughs at the top stand closer together.
        let down = ((index as f32 + random.range(0.1, 0.9)) / BOUGH_COUNT as f32).powf(1.1);
        let height = mix(CROWN_TOP, CROWN_BASE, down);
        // The lowest boughs are all long, since they hide the underside of the core.
        let is_short = index % 4 == 1 && index < BOUGH_COUNT - 4;
        let reach =
            crown_radius(height) * if is_short { random.range(0.68, 0.8) } else { random.range(0.86, 1.16) };
        Bough {
            seed: random.bits(),
            root: TRUNK.centre(height),
            out: outward(index as f32 * GOLDEN_ANGLE + random.spread(0.22)),
            is_short,
            reach,
            fall: reach * (mix(0.35, 0.56, smoothstep(0.0, 0.25, down)) + random.spread(0.13)),
            width: 0.04 + reach * 0.8,
            left_hang: random.range(0.6, 0.95),
            right_hang: random.range(0.6, 0.95),
        }
    };
    (0..BOUGH_COUNT).map(bough).collect()
}

/// The trunk ends inside the core.
fn add_trunk(mesh: &mut Mesh, level: Level) {
    let heights = if level == Level::Near { &[0.1, 0.15, 0.2, 0.27][..] } else { &[0.2, 0.27] };
    let mut tube = TRUNK.tube(&BARK, &TrunkDetail { level, sides: level.pick(20, 8, 3), heights }, |_| 1.0);
    let top = tube.rings.len() - 1;
    tube.rings[top].radius = 0.0;
    tube.add_to(mesh, |point| BARK.uv(point, level));
}

fn add_stubs(mesh: &mut Mesh) {
    let mut random = Random::new(304);
    for index in 0..STUB_COUNT {
        let up = index as f32 / STUB_COUNT as f32;
        let root = TRUNK.centre(mix(0.07, 0.2, up));
        let run = outward(index as f32 * GOLDEN_ANGLE + random.spread(0.5)) * mix(0.035, 0.075, up);
        let run = run * random.range(0.5, 1.2);
        let tip = root + run - Vec3::Y * run.length() * random.range(0.1, 0.45);
        let stub = Branch { root, control: root + run * 0.5, tip, radius: 0.0011, crookedness: 0.06 };
        BARK.add_branch(mesh, stub.tube(3, 3, 1.0), 0.6..0.35);
    }
}

fn add_core(mesh: &mut Mesh, level: Level) {
    let count = level.pick(9, 7, 4);
    let section = |index: usize| {
        let height = mix(CORE_WIDEST, CORE_TOP, index as f32 / count as f32);
        Section {
            height,
            radius: crown_radius(CORE_WIDEST) * CORE_SHARE * (1.0 - index as f32 / count as f32).powf(0.9),
        }
    };
    let base = Section { height: CORE_BASE, radius: 0.0 };
    let sections: Vec<Section> = [base].into_iter().chain((0..=count).map(section)).collect();
    let core = Core { sections: &sections, sides: level.pick(8, 8, 6), roughness: CORE_ROUGHNESS };
    core.add_to(mesh, &mut Random::new(305), |point| CORE_PATCH.uv_in(point, ATLAS_SIZE));
}

fn add_spire(mesh: &mut Mesh) {
    // The cards' texels are square.
    let width = SPIRE_HEIGHT / SPIRE_ROWS * CROWN.size[0] as f32 / CROWN.size[1] as f32;
    let half_base = crown_half_width(SPIRE_ROWS);
    let half_top = crown_half_width(0.0);
    for out in [outward(0.4), outward(2.0)] {
        let vertex = |point: Vec2| Vertex {
            position: out * point.x * width + Vec3::Y * (1.0 - point.y / SPIRE_ROWS * SPIRE_HEIGHT),
            normal: (out * point.x.signum() * 0.5 + Vec3::Y).normalize(),
            uv: CROWN.uv_in(point + vec2(0.5, 0.0), ATLAS_SIZE),
            light: 1.0,
        };
        let corners = [
            vec2(-half_top, 0.0),
            vec2(-half_base, SPIRE_ROWS),
            vec2(half_base, SPIRE_ROWS),
            vec2(half_top, 0.0),
        ];
        mesh.add(corners.map(vertex), &[[0, 1, 2], [0, 2, 3]]);
    }
}
