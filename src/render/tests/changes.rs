//! What each kind of change makes again. These count; none looks at a clock.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::platform::{Api, Headless};
use crate::{Antialias, Frame, Offscreen, Part, Picture, Quality, Renderer, Scene, Settings, Stats};

const SIZE: [u32; 2] = [240, 136];
const TERRAIN: Part = Part::Terrain(0);
/// The figure that `Renderer::draw` states.
const FRAMES_TO_COMPLETE: usize = 30;

struct Editing {
    scene: Scene,
    renderer: Renderer,
    target: Offscreen,
    context: Headless,
}

impl Editing {
    /// The demo, with every cache filled.
    fn new() -> Self {
        let context = Headless::new(Api::Auto).unwrap();
        let mut editing = Self {
            scene: Scene::demo().unwrap(),
            renderer: Renderer::new(context.gl(), Settings::default().quality(Quality::Low).profile(true))
                .unwrap(),
            target: Offscreen::new(context.gl(), SIZE).unwrap(),
            context,
        };
        let frame = editing.frame();
        editing.renderer.capture(&editing.scene, &frame).unwrap();
        editing.take_made();
        editing
    }

    fn frame(&self) -> Frame {
        Frame::new(self.scene.camera(), SIZE).target(Some(self.target.framebuffer()))
    }

    fn draw(&mut self) -> Stats {
        self.renderer.draw(&self.scene, &self.frame()).unwrap()
    }

    fn scale(&mut self, part: Part, name: &str, factors: [f32; 2]) {
        let [a, b, c, d] = self.scene.uniform(part, name).unwrap();
        self.scene.set_uniform(part, name, [a * factors[0], b * factors[1], c, d]).unwrap();
    }

    /// What a renderer that has seen no other scene makes of this one.
    fn wanted(&self) -> Picture {
        let settings = Settings::default().quality(Quality::Low);
        Renderer::new(self.context.gl(), settings).unwrap().capture(&self.scene, &self.frame()).unwrap()
    }

    /// The kind of everything costly that was made since the last call.
    fn take_made(&mut self) -> Vec<&'static str> {
        std::mem::take(&mut self.renderer.states.resources.made)
    }
}

/// The mean difference in a channel: of all, and of the worst block of 8 by 8 pixels.
fn differences(picture: &Picture, wanted: &Picture) -> [f64; 2] {
    let mut blocks = [0.0; (SIZE[0] * SIZE[1] / 64) as usize];
    for (at, (got, want)) in (0..).zip(picture.rgba().iter().zip(wanted.rgba())) {
        let x = at / 4 % SIZE[0];
        let y = at / 4 / SIZE[0];
        blocks[(y / 8 * SIZE[0] / 8 + x / 8) as usize] += f64::from(got.abs_diff(*want)) / (64.0 * 3.0);
    }
    [blocks.iter().sum::<f64>() / blocks.len() as f64, blocks.into_iter().fold(0.0, f64::max)]
}

fn page_triangles(stats: &Stats) -> usize {
    stats.passes().iter().filter(|pass| pass.name == "page fills").map(|pass| pass.triangles).sum()
}

#[test]
fn a_change_makes_only_what_depends_on_it_and_is_complete_in_time() {
    let changes: [(Part, &str, &[&str], bool); 9] = [
        (Part::Sky, "haze", &[], false),
        (Part::Water, "clearDepth", &[], false),
        (Part::GroundCover(0), "flowers", &[], false),
        (TERRAIN, "grassTint", &[], true),
        (TERRAIN, "rockSize", &[], true),
        (TERRAIN, "rockAO", &["packed layer", "texture"], true),
        (TERRAIN, "sunDir", &["impostors", "light map", "silhouette"], true),
        (TERRAIN, "grassData", &["canopy", "forest", "light map", "silhouette"], true),
        (Part::Forest(0), "density", &["canopy", "forest", "light map", "silhouette"], true),
    ];
    let mut editing = Editing::new();
    for (part, name, wanted, rebakes_pages) in changes {
        editing.scale(part, name, [0.8, 0.6]);
        let frames: Vec<_> = (0..FRAMES_TO_COMPLETE).map(|_| editing.draw()).collect();
        assert_eq!(Vec::from_iter(BTreeSet::from_iter(editing.take_made())), wanted, "{name}");
        assert_eq!(frames.iter().any(|stats| page_triangles(stats) > 0), rebakes_pages, "{name}");
        assert!(frames[FRAMES_TO_COMPLETE - 1].settled(), "{name}");
        let [mean, _] = differences(&editing.target.read(), &editing.wanted());
        assert!(mean < 0.05, "{name}: {mean}");
    }
}

#[test]
fn switching_fxaa_makes_nothing_again() {
    let mut editing = Editing::new();
    editing.draw();
    for kind in [Antialias::Fxaa, Antialias::Off, Antialias::Fxaa, Antialias::Auto] {
        editing.renderer.set_settings(editing.renderer.settings().clone().antialias(kind));
        let stats = editing.draw();
        assert!(stats.settled() && page_triangles(&stats) == 0, "{kind:?}");
        assert_eq!(editing.take_made(), [""; 0], "{kind:?}");
    }
}

#[test]
fn the_next_frame_shows_a_change_everywhere() {
    let mut editing = Editing::new();
    for (name, factors) in [("grassTint", [1.6, 0.6]), ("sunColor", [0.4, 1.0]), ("ambient", [2.0, 1.0])] {
        let before = editing.wanted();
        editing.scale(TERRAIN, name, factors);
        editing.draw();
        let wanted = editing.wanted();
        let [change, worst_change] = differences(&before, &wanted);
        let [left, worst_left] = differences(&editing.target.read(), &wanted);
        // A tile that had been left out would keep all of its change. Borders of layers keep a part.
        assert!(
            left < change / 5.0 && worst_left < worst_change * 0.6,
            "{name}: {left} of {change}, {worst_left} of {worst_change}"
        );
    }
}

#[test]
fn a_change_in_every_frame_is_not_paid_for_in_every_frame() {
    let mut editing = Editing::new();
    // In 60 frames, each forest is planted twice at most.
    let plantings = 2 * editing.scene.description.forests.len();
    for (name, slow_part, most) in [("sunDir", "light map", 7), ("grassData", "forest", plantings)] {
        for _ in 0..60 {
            editing.scale(TERRAIN, name, [1.0, 0.99]);
            assert!(!editing.draw().settled());
        }
        let count = editing.take_made().iter().filter(|made| **made == slow_part).count();
        assert!((1..=most).contains(&count), "{name}: {count}");
        // A capture in the middle of it all owes nothing to what went before.
        let picture = editing.renderer.capture(&editing.scene, &editing.frame()).unwrap();
        assert!(differences(&picture, &editing.wanted())[0] < 0.05, "{name}");
        editing.take_made();
    }
}

#[test]
fn a_scene_prepared_in_steps_leaves_the_last_one_whole_until_it_is_ready() {
    let mut editing = Editing::new();
    let next = Scene::open("builtin:desert/desert.scene.xml").unwrap();
    editing.draw();
    let before = editing.target.read();
    let mut shares = vec![0.0];
    while shares[shares.len() - 1] < 1.0 {
        editing.draw();
        assert_eq!(editing.target.read(), before);
        shares.push(editing.renderer.prepare_for(&next, Duration::ZERO).unwrap());
    }
    assert!(shares.len() > 8 && shares.is_sorted(), "{shares:?}");
    editing.take_made();
    editing.scene = next;
    let picture = editing.renderer.capture(&editing.scene, &editing.frame()).unwrap();
    assert_eq!(editing.take_made(), [""; 0]);
    assert!(differences(&picture, &editing.wanted())[0] < 0.05);
}
