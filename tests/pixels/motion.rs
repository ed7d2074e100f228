//! What holds from one frame to the next. These tests count; none looks at a clock.

use corrie::nalgebra::{Point3, Rotation3, Vector3};
use corrie::platform::{Api, Headless};
use corrie::{Camera, Frame, Offscreen, Quality, Renderer, Scene, Settings, Stats};

use crate::mesh::{WHITE, crags};
use crate::studio::*;

/// The figure that docs/architecture.md states.
const FRAMES_TO_SETTLE: usize = 90;

/// A renderer that draws frame after frame into one target.
struct Film<'a> {
    scene: &'a Scene,
    renderer: Renderer,
    target: Offscreen,
}

impl<'a> Film<'a> {
    fn new(context: &Headless, scene: &'a Scene, quality: Quality) -> Self {
        Self {
            scene,
            renderer: Renderer::new(context.gl(), Settings::default().quality(quality)).unwrap(),
            target: Offscreen::new(context.gl(), SIZE).unwrap(),
        }
    }

    fn draw_at(&mut self, camera: Camera, time: f64) -> Stats {
        let frame = Frame::new(camera, SIZE).time(time).target(Some(self.target.framebuffer()));
        self.renderer.draw(self.scene, &frame).unwrap()
    }

    fn draw(&mut self, camera: Camera) -> Stats {
        self.draw_at(camera, 0.0)
    }

    fn shoot(&mut self, camera: Camera) -> Shot {
        self.draw(camera);
        Shot { picture: self.target.read(), camera }
    }

    #[track_caller]
    fn settle(&mut self, camera: Camera) {
        assert!((0..FRAMES_TO_SETTLE).any(|_| self.draw(camera).settled()), "it does not settle");
    }
}

fn moved(camera: Camera, offset: Vector3<f64>, turn: f64) -> Camera {
    let eye = camera.eye() + offset;
    Camera::look_at(eye, eye + Rotation3::new(Vector3::y() * turn) * camera.forward())
}

#[test]
fn a_still_camera_uploads_nothing_while_wind_and_water_move() {
    let (context, scene) = (Headless::new(Api::Auto).unwrap(), Scene::demo().unwrap());
    for quality in [Quality::Low, Quality::Medium, Quality::High] {
        let mut film = Film::new(&context, &scene, quality);
        assert!(film.draw(scene.camera()).upload_bytes() > 10_000);
        film.settle(scene.camera());
        let before = film.target.read();
        for second in 1..4 {
            let stats = film.draw_at(scene.camera(), second.into());
            assert_eq!((stats.upload_bytes(), stats.borrowed_share()), (0, 0.0), "{quality:?}");
        }
        assert_ne!(film.target.read(), before);
    }
}

#[test]
fn after_a_flight_a_turn_and_a_jump_the_frame_becomes_the_capture() {
    let (context, scene) = (Headless::new(Api::Auto).unwrap(), Scene::demo().unwrap());
    let home = scene.camera();
    let flight: Vec<_> =
        (0..40).map(|step| moved(home, Vector3::new(3.0, 1.0, -2.0) * f64::from(step), 0.0)).collect();
    let turn: Vec<_> =
        (1..=5).map(|step| moved(flight[39], Vector3::zeros(), f64::from(step) * 0.5)).collect();
    let jump = vec![camera([2600.0, 700.0, 2900.0], [1800.0, 300.0, 1200.0])];
    for quality in [Quality::Low, Quality::Medium] {
        let mut film = Film::new(&context, &scene, quality);
        for (name, cameras) in [("flight", &flight), ("turn", &turn), ("jump", &jump)] {
            let stats: Vec<_> = cameras.iter().map(|&camera| film.draw(camera)).collect();
            assert!(stats.iter().any(|stats| stats.borrowed_share() > 0.0), "the {name} is too gentle");
            let last = cameras[cameras.len() - 1];
            film.settle(last);
            let mut fresh = Renderer::new(context.gl(), Settings::default().quality(quality)).unwrap();
            let wanted =
                Shot { picture: fresh.capture(&scene, &Frame::new(last, SIZE)).unwrap(), camera: last };
            // Pages keep fades by distance that are within a hundredth, and a page's place rounds its filter.
            let difference = film.shoot(last).difference(&wanted);
            assert!(difference < 0.05, "{quality:?} after the {name}: {difference}");
        }
    }
}

fn is_lit(shot: &Shot, at: [u32; 2]) -> bool {
    shot.pixel(at).x > 20.0
}

/// The pixels of `after` that are further than `reach` from any like them in `before`.
fn jumps(before: &Shot, after: &Shot, reach: u32) -> Vec<[u32; 2]> {
    let inner = (reach..SIZE[1] - reach).flat_map(|y| (reach..SIZE[0] - reach).map(move |x| [x, y]));
    let jumped = |&[x, y]: &[u32; 2]| {
        let lit = is_lit(after, [x, y]);
        (y - reach..=y + reach).all(|y| (x - reach..=x + reach).all(|x| is_lit(before, [x, y]) != lit))
    };
    inner.filter(|&at| is_lit(before, at) != is_lit(after, at)).filter(jumped).collect()
}

/// Calls `check` with each frame and the next, while the eye closes in on `goal` by 0.2% a frame. Nothing in
/// view then moves by half a pixel, unless it is far nearer than the goal.
fn close_in(
    film: &mut Film,
    from: Point3<f64>,
    goal: Point3<f64>,
    frames: i32,
    check: impl Fn(&Shot, &Shot),
) {
    let at = |frame| Camera::look_at(goal + (from - goal) * 0.998f64.powi(frame), goal);
    let mut before = film.shoot(at(0));
    for frame in 1..frames {
        let after = film.shoot(at(frame));
        check(&before, &after);
        before = after;
    }
}

#[test]
fn a_skyline_gains_its_detail_without_popping() {
    let ridge = |u, v: f64| crags(u, v) * (1.0 - (v - 0.2).abs() * 8.0).max(0.0);
    // The coarsest mesh there is, so that a level which came at once would move the skyline by many pixels.
    let studio = Studio::new([1000.0, 300.0], ridge).with_attribute(r#"meshQuality="1""#);
    let scene = studio.scene(&format!("{UNLIT} {WHITE}"), "");
    let (from, goal) = (Point3::new(500.0, 150.0, 900.0), Point3::new(500.0, 150.0, 200.0));
    let [coarse, exact] = [Quality::Low, Quality::Exact]
        .map(|quality| studio.shoot(&scene, Camera::look_at(from, goal), quality));
    assert!(jumps(&coarse, &exact, 1).len() > 20, "the mesh is too fine to show a pop");
    let mut film = Film::new(&studio.context, &scene, Quality::Low);
    close_in(&mut film, from, goal, 600, |before, after| {
        // A corner's pixel can come from nowhere.
        let jumped = jumps(before, after, 1);
        assert!(jumped.len() <= 3, "{jumped:?}");
    });
}

#[test]
fn far_trees_grow_into_view_without_popping() {
    let studio = Studio::flat(1000.0);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material(
        "trees.xml",
        "treeMap=white.png treeSize=60,60 density=0.5 clearings=0 meshRange=0 viewRange=1100",
    );
    let scene = studio
        .scene(&format!("{UNLIT} grassData=-9,9,-1,1 grassTint=0,0,0"), r#"<Forest material="trees.xml" />"#);
    let (from, goal) = (Point3::new(500.0, 500.0, 1500.0), Point3::new(500.0, 0.0, 500.0));
    let mut film = Film::new(&studio.context, &scene, Quality::Medium);
    close_in(&mut film, from, goal, 300, |before, after| {
        // A whole tree covers 30 pixels or more. A growing tree can hide between the pixels' centres until it is
        // one pixel wide, and so appears with up to 3. Two trees may appear in one frame, so each is counted alone.
        //
        // An impostor also changes to a picture from 24 degrees higher or lower. That moves the rim of a crown
        // by 5 units, which is over 2 pixels on the near trees. So the reach is 3 pixels.
        let jumped = jumps(before, after, 3);
        for [x, y] in &jumped {
            let in_one_tree = jumped.iter().filter(|at| at[0].abs_diff(*x) <= 10 && at[1].abs_diff(*y) <= 10);
            assert!(in_one_tree.count() <= 3, "{jumped:?}");
        }
        // The upper half has the far trees, on which a change of picture stays within 2 pixels.
        let mut far = jumps(before, after, 2);
        far.retain(|&[_, y]| y + 2 < SIZE[1] / 2);
        assert!(far.len() <= 3, "{far:?}");
    });
    assert!(
        Shot { picture: film.target.read(), camera: scene.camera() }.find(|colour| colour.x > 20.0).len()
            > 200
    );
}
