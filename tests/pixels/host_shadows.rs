//! The shadows that a host's objects cast on the ground.

use corrie::nalgebra::Vector3;
use corrie::platform::Api;
use corrie::{Camera, Error, Frame, Quality, Renderer, Scene, Settings};

use crate::quads::{Quad, Quads};
use crate::studio::*;

/// Grey ground. The sun stands in the west at 45 degrees, so a shadow lies as far east as its caster is high.
const GROUND: &str = "grassData=-99,999,-1,2 grassTint=0.4,0.4,0.4 sunDir=1,-1,0 _F03_LinearLight";

struct Host {
    renderer: Renderer,
    quads: Quads,
}

impl Host {
    fn new(studio: &Studio, quality: Quality) -> Self {
        let mut renderer = studio.renderer(Settings::default().quality(quality));
        Self { quads: Quads::new(studio.context.gl(), &mut renderer), renderer }
    }

    /// The `casters` are drawn only from the sun, so that they hide no ground.
    fn shoot(&mut self, scene: &Scene, camera: Camera, range: f64, casters: &[Quad]) -> Shot {
        let frame = Frame::new(camera, SIZE).shadow_pass(range);
        let picture = self.renderer.capture_with(scene, &frame, |pass| {
            for quad in casters.iter().filter(|_| pass.is_shadow()) {
                self.quads.draw_in(pass, quad);
            }
        });
        Shot { picture: picture.unwrap(), camera }
    }
}

/// A level square of this `side`.
fn roof(centre: [f64; 3], side: f64) -> Quad {
    let halves = [Vector3::x(), Vector3::z()].map(|axis| axis * side / 2.0);
    Quad { centre: centre.into(), halves, colour: [1.0; 4], normal: Some(Vector3::y()) }
}

/// The colour of `GROUND` where it gets this share of the sun.
fn ground(scene: &Scene, sunlight: f32) -> Colour {
    (scene.light().on(Vector3::y(), sunlight) * 0.4 * 255.0).cast()
}

#[test]
fn a_shadow_lies_behind_its_caster_and_is_as_dark_as_the_material_says() {
    let cases = [
        (Api::Gl33, Quality::Medium),
        (Api::Gl31, Quality::Low),
        (Api::Es30, Quality::High),
        (Api::Es30, Quality::Exact),
    ];
    for (api, quality) in cases {
        let studio = Studio::on(api, [200.0, 1.0], |_, _| 0.0);
        let scene = studio.scene(&format!("{GROUND} shadowStrength=0.8"), "");
        let mut host = Host::new(&studio, quality);
        let camera = camera([100.0, 12.0, 112.0], [100.0, 0.0, 100.0]);
        // One low, one far above the range, and one under the ground, on the sun's ray through x = 106.
        let casters = [
            roof([97.0, 3.0, 100.0], 2.0),
            roof([-206.0, 300.0, 100.0], 2.0),
            roof([109.0, -3.0, 100.0], 2.0),
        ];
        let shot = host.shoot(&scene, camera, 40.0, &casters);
        for (x, sunlight) in [(94.0, 0.2), (97.0, 1.0), (99.5, 0.2), (100.5, 0.2), (101.6, 1.0), (106.0, 1.0)]
        {
            assert_near(shot.at([x, 0.0, 100.0]), ground(&scene, sunlight), 2.0);
        }
        assert!(shot.picture.rgba().chunks(4).all(|pixel| pixel[3] == 255));
        let unasked = host.shoot(&scene, camera, 0.0, &casters);
        assert_near(unasked.at([100.0, 0.0, 100.0]), ground(&scene, 1.0), 2.0);
    }
}

#[test]
fn a_shadow_fades_out_over_the_last_quarter_of_the_range() {
    let studio = Studio::flat(200.0);
    let scene = studio.scene(&format!("{GROUND} shadowStrength=1"), "");
    let mut host = Host::new(&studio, Quality::Medium);
    let casters = [roof([90.0, 10.0, 100.0], 300.0)];
    let shot = host.shoot(&scene, camera([100.0, 15.0, 150.0], [100.0, 0.0, 122.0]), 40.0, &casters);
    for (distance, sunlight) in [(29.0f64, 0.0), (35.0, 0.5), (41.0, 1.0)] {
        let z = 150.0 - (distance.powi(2) - 15.0 * 15.0).sqrt();
        assert_near(shot.at([100.0, 0.0, z]), ground(&scene, sunlight), 3.0);
    }
    // An orthographic camera counts from the ground that it looks at.
    let map = camera([100.0, 900.0, 100.0], [100.0, 0.0, 100.0]).with_orthographic(100.0);
    let shot = host.shoot(&scene, map, 40.0, &casters);
    assert_near(shot.pixel([160, 100]), ground(&scene, 0.0), 2.0);
    assert_near(shot.pixel([160, 10]), ground(&scene, 1.0), 2.0);
}

#[test]
fn a_shadows_edge_is_soft_and_stays_put_as_the_camera_moves() {
    let studio = Studio::flat(200.0);
    let scene = studio.scene(&format!("{GROUND} shadowStrength=1"), "");
    let mut host = Host::new(&studio, Quality::Low);
    // A texel is 0.4 wide, and a pixel 0.05. The edge of the shadow runs along z = 100.
    let mut across_the_edge = |pixels_moved: u32| {
        let z = 100.0 + f64::from(pixels_moved) * 0.05;
        let map = camera([100.0, 50.0, z], [100.0, 0.0, z]).with_orthographic(10.0);
        let shot = host.shoot(&scene, map, 102.4, &[roof([97.0, 3.0, 110.1], 20.0)]);
        Vec::from_iter((70..130).map(|y| shot.pixel([160, y - pixels_moved]).x))
    };
    let edge = across_the_edge(0);
    let is_between = |&&red: &&f64| ground(&scene, 0.0).x + 3.0 < red && red < ground(&scene, 1.0).x - 3.0;
    assert!((12..30).contains(&edge.iter().filter(is_between).count()), "{edge:?}");
    for pixels_moved in [3, 5, 22] {
        assert!(edge.iter().zip(across_the_edge(pixels_moved)).all(|(then, now)| (then - now).abs() <= 1.0));
    }
}

#[test]
fn the_pass_comes_first_and_only_where_there_are_shadows() {
    let studio = Studio::flat(200.0);
    let mut renderer = studio.renderer(Settings::default());
    let frame = Frame::new(camera([100.0, 12.0, 112.0], [100.0, 0.0, 100.0]), SIZE);
    for (strength, range, wanted) in [(1, 0.0, &[false][..]), (1, 9.0, &[true, false]), (0, 9.0, &[false])] {
        let scene = studio.scene(&format!("{GROUND} shadowStrength={strength}"), "");
        let mut calls = Vec::new();
        renderer
            .capture_with(&scene, &frame.shadow_pass(range), |pass| calls.push(pass.is_shadow()))
            .unwrap();
        assert_eq!(calls, wanted);
        for range in [-1.0, f64::NAN, f64::INFINITY] {
            assert!(matches!(renderer.capture(&scene, &frame.shadow_pass(range)), Err(Error::Argument(_))));
        }
    }
}
