//! Several cameras on one renderer, while their scene changes.

use corrie::{Camera, Frame, Loader, Offscreen, Part, Quality, Region, Renderer, Scene, Settings, Stats};

use crate::studio::*;

/// The figure that `Renderer::draw` states for a change to a material.
const FRAMES_AFTER_A_CHANGE: usize = 30;
/// The figure that docs/embedding.md states for an edit.
const FRAMES_AFTER_AN_EDIT: usize = 60;
/// In levels of 255. Pages keep fades by distance that are within a hundredth, and a page's place rounds its filter.
const SAME_PICTURE: f64 = 0.05;
const TERRAIN: Part = Part::Terrain(0);
const MATERIAL: &str = "shadowStrength=1 sunDir=1,-0.6,0.3 grassData=-99,25,-1,1 grassTint=0.3,0.9,0.2 \
    rockData=20,99,-1,2 rockTint=0.7,0.6,0.6";
const NODES: &str = r#"<Sky /><Water ty="3" /><Forest /><GroundCover />"#;

fn hill() -> Studio {
    Studio::new([300.0, 50.0], |u, v| cone(u, v, 0.45) * 0.8 + u * 0.15)
}

fn cameras() -> [Camera; 4] {
    let top = [150.0, 25.0, 150.0];
    [[150.0, 70.0, 330.0], [330.0, 60.0, 150.0], [-20.0, 40.0, 100.0], [190.0, 34.0, 210.0]]
        .map(|eye| camera(eye, top))
}

fn low() -> Settings {
    Settings::default().quality(Quality::Low).profile(true)
}

/// One renderer, and a target for each named view.
struct Screens<'a> {
    studio: &'a Studio,
    renderer: Renderer,
    targets: [Offscreen; 4],
}

impl<'a> Screens<'a> {
    fn new(studio: &'a Studio) -> Self {
        let targets = [(); 4].map(|()| Offscreen::new(studio.context.gl(), SIZE).unwrap());
        Self { studio, renderer: studio.renderer(low()), targets }
    }

    fn draw(&mut self, view: usize, scene: &Scene) -> Stats {
        let frame = Frame::new(cameras()[view], SIZE).target(Some(self.targets[view].framebuffer()));
        self.renderer.draw(scene, &frame.view(view as u32)).unwrap()
    }

    /// Draws each view once with its own scene. Returns whether all are settled.
    fn turn(&mut self, scenes: &[&Scene]) -> bool {
        let stats: Vec<_> = scenes.iter().enumerate().map(|(view, scene)| self.draw(view, scene)).collect();
        stats.iter().all(Stats::settled)
    }

    /// Returns how many turns that took.
    fn settle(&mut self, scenes: &[&Scene]) -> usize {
        (1..200).find(|_| self.turn(scenes)).expect("the views settle")
    }

    /// The mean difference of a view from what a renderer that has seen nothing else makes of a scene.
    fn error(&self, view: usize, scene: &Scene) -> f64 {
        let camera = cameras()[view];
        Shot { picture: self.targets[view].read(), camera }.difference(&self.studio.shoot(
            scene,
            camera,
            Quality::Low,
        ))
    }
}

fn bakes_pages(stats: &Stats) -> bool {
    stats.passes().iter().any(|pass| pass.name == "page fills" && pass.triangles > 0)
}

#[test]
fn every_view_shows_each_kind_of_change_in_time() {
    let studio = hill();
    let mut scene = studio.scene(MATERIAL, NODES);
    let mut screens = Screens::new(&studio);
    screens.settle(&[&scene; 3]);
    let original = scene.clone();
    let middle = Region::around(170.0, 180.0, 30.0);
    type Change<'a> = &'a dyn Fn(&mut Scene);
    let changes: [(&str, usize, Change); 6] = [
        ("tint", FRAMES_AFTER_A_CHANGE, &|scene| {
            scene.set_uniform(TERRAIN, "rockTint", [1.0, 0.2, 0.2, 0.0]).unwrap()
        }),
        ("sun", FRAMES_AFTER_A_CHANGE, &|scene| {
            scene.set_uniform(TERRAIN, "sunDir", [-1.0, -0.5, 0.4, 0.0]).unwrap()
        }),
        ("trees", FRAMES_AFTER_A_CHANGE, &|scene| {
            scene.set_uniform(Part::Forest(0), "seed", [7.0; 4]).unwrap()
        }),
        ("heights", FRAMES_AFTER_AN_EDIT, &|scene| {
            scene.edit_heights(middle, |point| point.y + 15.0).unwrap()
        }),
        ("paint", FRAMES_AFTER_AN_EDIT, &|scene| scene.paint(middle, Some("grass"), |_| 1.0).unwrap()),
        ("undo", FRAMES_AFTER_AN_EDIT, &|scene| *scene = original.clone()),
    ];
    for (name, most_turns, change) in changes {
        change(&mut scene);
        assert!(screens.error(0, &scene) > 2.0 * SAME_PICTURE, "{name} does not show");
        let turns = screens.settle(&[&scene; 3]);
        assert!(turns <= most_turns, "{name}: {turns}");
        for view in 0..3 {
            let error = screens.error(view, &scene);
            assert!(error < SAME_PICTURE, "{name}, view {view}: {error}");
        }
    }
}

#[test]
fn a_view_that_has_missed_several_changes_gets_them_all() {
    let studio = hill();
    let mut scene = studio.scene(MATERIAL, NODES);
    let mut screens = Screens::new(&studio);
    screens.settle(&[&scene; 2]);
    for step in 0..4 {
        let x = 120.0 + 25.0 * f64::from(step);
        scene.edit_heights(Region::around(x, 150.0, 12.0), |point| point.y + 9.0).unwrap();
        scene.set_uniform(TERRAIN, "grassTint", [0.2 * step as f32, 0.5, 0.2, 0.0]).unwrap();
        screens.settle(&[&scene]);
    }
    screens.settle(&[&scene; 2]);
    assert!(screens.error(1, &scene) < SAME_PICTURE);
}

#[test]
fn a_change_is_spread_over_as_many_turns_of_four_views_as_of_one() {
    let studio = hill();
    // With no shadows or plants, nothing depends on another thread.
    let before = studio.scene("grassData=-99,99,-1,2", "");
    let mut after = before.clone();
    after.set_uniform(TERRAIN, "grassTint", [1.0, 0.0, 0.0, 0.0]).unwrap();
    let [alone, among_four] = [1, 4].map(|views| {
        let mut screens = Screens::new(&studio);
        screens.settle(&vec![&before; views]);
        let turn = |_| Vec::from_iter((0..views).map(|view| bakes_pages(&screens.draw(view, &after))))[0];
        Vec::from_iter((0..FRAMES_AFTER_A_CHANGE).map(turn))
    });
    assert!(alone[FRAMES_AFTER_A_CHANGE / 2..].contains(&true), "{alone:?}");
    assert_eq!(alone, among_four);
}

#[test]
fn views_of_different_scenes_or_qualities_leave_each_other_in_peace() {
    let studio = hill();
    let day = studio.scene(MATERIAL, NODES);
    let mut evening = day.clone();
    evening.set_uniform(TERRAIN, "sunDir", [-1.0, -0.2, 0.0, 0.0]).unwrap();
    let elsewhere = studio.placed_scene(r#"tx="40""#, MATERIAL, "");
    let scenes = [&day, &evening, &elsewhere, &day];
    let mut screens = Screens::new(&studio);
    let turn = |screens: &mut Screens| {
        std::array::from_fn::<_, 4, _>(|view| {
            screens.renderer.set_settings(low().quality(if view == 3 {
                Quality::Medium
            } else {
                Quality::Low
            }));
            let stats = screens.draw(view, scenes[view]);
            stats.settled() && stats.upload_bytes() == 0
        })
    };
    assert!((0..100).any(|_| turn(&mut screens) == [true; 4]));
    for (view, scene) in scenes.into_iter().enumerate().take(3) {
        let error = screens.error(view, scene);
        assert!(error < SAME_PICTURE, "view {view}: {error}");
    }
}

#[test]
fn a_prepared_reload_that_adds_and_removes_nodes_reaches_every_view() {
    let studio = hill();
    let mut loader = Loader::new();
    let mut screens = Screens::new(&studio);
    let lists = [NODES, r#"<Water ty="12" /><GroundCover /><GroundCover layer="rock" />"#, "", NODES];
    for nodes in lists {
        // This writes the files. The loader keeps their heightmap, so the land stays the same.
        studio.scene(MATERIAL, nodes);
        let scene = loader.open(studio.path("scene.xml")).unwrap();
        screens.renderer.prepare(&scene).unwrap();
        screens.settle(&[&scene; 2]);
        for view in 0..2 {
            let error = screens.error(view, &scene);
            assert!(error < SAME_PICTURE, "{nodes}, view {view}: {error}");
        }
    }
}

#[test]
fn the_notes_are_those_of_the_last_scene_in_whichever_view() {
    let studio = hill();
    image::RgbImage::new(1100, 8).save(studio.path("wide.png")).unwrap();
    let plain = studio.scene("", "");
    let scaled_down = studio.scene("colorMap=wide.png", "");
    let mut screens = Screens::new(&studio);
    screens.renderer = studio.renderer(low().minimum_limits(true));
    for _ in 0..3 {
        screens.draw(0, &plain);
        assert_eq!(screens.renderer.notes(), []);
        screens.draw(1, &scaled_down);
        assert!(screens.renderer.notes()[0].message().contains("scaled down"));
    }
}
