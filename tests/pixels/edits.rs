//! Edits to the land at run time.

use std::collections::HashMap;

use corrie::nalgebra::{Point3, Vector3};
use corrie::platform::{Api, Headless};
use corrie::{Frame, Loader, Offscreen, Quality, Region, Renderer, Scene, Settings};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use crate::studio::*;

const WIDTH: f64 = 400.0;
/// The figure that docs/embedding.md states.
const FRAMES_TO_FOLLOW: usize = 60;
const EVERYWHERE: &str = "grassData=-999,999,-1,2 grassTint=0,1,0 pathData=900,999,-1,2 pathTint=1,0,0";
const FILES: [(&str, &str); 3] = [
    (
        "scene.xml",
        r#"<Group><Terrain material="land.xml" /><Sky /><Water ty="12" /><GroundCover /><Forest material="wood.xml" /></Group>"#,
    ),
    (
        "land.xml",
        r#"<Material>
          <Sampler name="grassMap" map="builtin:textures/grass.jpg" /><Uniform name="grassData" a="-999" b="999" c="-1" d="0.25" />
          <Sampler name="rockMap" map="builtin:textures/rock.jpg" /><Uniform name="rockData" a="-999" b="999" c="0.15" d="2" />
          <Uniform name="sunDir" a="1" b="-0.5" c="0.4" /><Uniform name="treeShadowRange" a="100" />
          <Uniform name="shadowStrength" a="1" /><Uniform name="occlusionStrength" a="1" />
        </Material>"#,
    ),
    (
        "wood.xml",
        r#"<Material><Uniform name="density" a="60" /><Uniform name="clearings" a="0.2" /></Material>"#,
    ),
];

#[derive(Debug, Clone, Copy)]
enum Edit {
    Raise(f64),
    Paint(Option<&'static str>),
    Holes(bool),
}

/// Its centre and its radius.
type Disc = ([f64; 2], f64);

fn apply(scene: &mut Scene, edit: Edit, ([x, z], radius): Disc) {
    let region = Region::around(x, z, radius);
    let bowl = |point: Point3<f64>| (1.0 - (point.x - x).hypot(point.z - z) / radius).max(0.0);
    match edit {
        Edit::Raise(rise) => scene.edit_heights(region, |point| point.y + rise * bowl(point)),
        Edit::Paint(layer) => scene.paint(region, layer, |point| bowl(point) as f32 * 2.0),
        Edit::Holes(is_hole) => {
            scene.edit_holes(region, |centre, was| if bowl(centre) > 0.5 { is_hole } else { was })
        }
    }
    .unwrap();
}

fn open(loader: &mut Loader, heights: &[f32], side: usize) -> Scene {
    loader.open_on_heights("scene.xml", heights, side, [WIDTH / (side - 1) as f64; 2]).unwrap()
}

/// One has had its heights rounded once more.
fn assert_same_answers(edited: &Scene, fresh: &Scene) {
    let is_near = |a: Option<f64>, b: Option<f64>, tolerance| {
        a.is_some() == b.is_some() && a.zip(b).is_none_or(|(a, b)| (a - b).abs() < tolerance)
    };
    assert!((0..2).all(|corner| (edited.bounds()[corner] - fresh.bounds()[corner]).norm() < 1e-3));
    for at in 0..400 {
        let (x, z) = (f64::from(at % 20) * 20.3 + 2.1, f64::from(at / 20) * 20.1 + 3.7);
        let answers = [edited, fresh].map(|scene| {
            let from = Point3::new(x, 150.0, z);
            [
                scene.height_at(x, z),
                scene.water_level_at(x, z),
                scene.cast_ray(from, Vector3::new(0.6, -1.0, 0.3)).map(|hit| hit.y),
                scene.normal_at(x, z).map(|normal| normal.x),
                scene
                    .layer_weights_at(x, z)
                    .and_then(|mut layers| layers.next())
                    .map(|(_, weight)| weight.into()),
                Some(scene.sunlight_at(Point3::new(x, 40.0, z)).into()),
            ]
        });
        assert!(
            answers[0].into_iter().zip(answers[1]).all(|(a, b)| is_near(a, b, 0.02)),
            "{x} {z}: {answers:?}"
        );
    }
    let [own, wanted] =
        [edited, fresh].map(|scene| scene.trees_in(Region::new([0.0; 2], [WIDTH; 2])).unwrap());
    let unmatched =
        own.iter().filter(|tree| wanted.iter().all(|other| (other.root - tree.root).norm() > 1e-3)).count();
    assert!(
        own.len() > 100 && unmatched + own.len().abs_diff(wanted.len()) <= 2,
        "{} {}",
        own.len(),
        wanted.len()
    );
}

#[test]
fn any_run_of_edits_ends_as_a_fresh_scene_of_the_final_heights() {
    let (context, mut loader) = (Headless::new(Api::Auto).unwrap(), Loader::new());
    loader.source(HashMap::from(FILES));
    let target = Offscreen::new(context.gl(), SIZE).unwrap();
    let edit = prop_oneof![
        4 => (-45.0..70.0).prop_map(Edit::Raise),
        1 => prop::sample::select(&[Some("rock"), Some("grass"), None][..]).prop_map(Edit::Paint),
        1 => prop::bool::weighted(0.8).prop_map(Edit::Holes),
    ];
    // With each, the frames that are drawn before the next, and whether it is undone then.
    let steps = prop::collection::vec(
        (edit, ([0.0..WIDTH, 0.0..WIDTH], 8.0..70.0), 0..3, prop::bool::weighted(0.15)),
        6..14,
    );
    let mut runner =
        TestRunner::new_with_rng(ProptestConfig::default(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    for (side, quality) in
        [(129, Quality::Medium), (100, Quality::Low), (65, Quality::Exact), (150, Quality::Medium)]
    {
        let steps = steps.new_tree(&mut runner).unwrap().current();
        let hill = |at: usize| {
            25.0 + 18.0
                * ((at % side) as f32 / side as f32 * 7.0).sin()
                * ((at / side) as f32 / side as f32 * 5.0).cos()
        };
        let mut scene = open(&mut loader, &Vec::from_iter((0..side * side).map(hill)), side);
        let (camera, settings) =
            (camera([200.0, 120.0, 430.0], [200.0, 10.0, 220.0]), Settings::default().quality(quality));
        let (frame, mut renderer) = (
            Frame::new(camera, SIZE).target(Some(target.framebuffer())),
            Renderer::new(context.gl(), settings.clone()).unwrap(),
        );
        let before = Shot { picture: renderer.capture(&scene, &frame).unwrap(), camera };
        for &(edit, disc, frames, is_undone) in &steps {
            let mut next = scene.clone();
            apply(&mut next, edit, disc);
            (0..frames).for_each(|_| _ = renderer.draw(&next, &frame).unwrap());
            scene = if is_undone { scene } else { next };
        }
        assert!((0..FRAMES_TO_FOLLOW).any(|_| renderer.draw(&scene, &frame).unwrap().settled()));
        let drawn = Shot { picture: target.read(), camera };

        let mut fresh = open(&mut loader, &Vec::from_iter(scene.height_grid(0).unwrap().heights()), side);
        let others =
            steps.iter().filter(|(edit, .., is_undone)| !is_undone && !matches!(edit, Edit::Raise(_)));
        others.for_each(|&(edit, disc, ..)| apply(&mut fresh, edit, disc));
        assert_same_answers(&scene, &fresh);
        let shoot = |scene| Shot {
            picture: Renderer::new(context.gl(), settings.clone()).unwrap().capture(scene, &frame).unwrap(),
            camera,
        };
        let differences =
            [drawn.difference(&shoot(&scene)), drawn.difference(&shoot(&fresh)), drawn.difference(&before)];
        assert!(
            differences[0] < 0.01 && differences[1] < 0.02 && differences[2] > 2.0,
            "{side}: {differences:?} after {steps:?}"
        );
    }
}

#[test]
fn paint_and_holes_show_where_they_were_put() {
    for (quality, attribute) in
        [(Quality::Medium, ""), (Quality::Exact, ""), (Quality::Low, r#"ry="30" tx="-30" tz="40""#)]
    {
        let studio = Studio::flat(256.0).with_attribute(attribute);
        let mut scene = studio.scene(&format!("{UNLIT} {EVERYWHERE}"), "");
        apply(&mut scene, Edit::Paint(Some("path")), ([90.0, 80.0], 40.0));
        apply(&mut scene, Edit::Holes(true), ([160.0, 80.0], 40.0));
        let shot = studio.shoot(&scene, camera([125.0, 200.0, 80.0], [125.0, 0.0, 80.0]), quality);
        // Paint is whole within half the radius, and half as thick at three quarters. The hole has half the radius.
        for (x, wanted) in [
            (90.0, [255.0, 0.0, 0.0]),
            (60.0, [127.5, 127.5, 0.0]),
            (135.0, [0.0, 255.0, 0.0]),
            (160.0, [0.0; 3]),
        ] {
            assert_near(shot.at([x, 0.0, 80.0]), wanted, 10.0);
        }
        let pixels_a_unit = 100.0 / 22.5f64.to_radians().tan() / 200.0;
        let open = shot
            .find(|colour| colour.max() == 0.0)
            .into_iter()
            .filter(|&[x, y]| (160..250).contains(&x) && (60..140).contains(&y));
        let radius = (open.count() as f64 / std::f64::consts::PI).sqrt() / pixels_a_unit;
        assert!((radius - 20.0).abs() < 0.5, "{quality:?}: {radius}");
    }
}

#[test]
fn the_land_beyond_a_hill_shows_through_a_tunnel() {
    let studio =
        Studio::new([400.0, 60.0], |_, v| (1.0 - (v - 0.7).abs() * 10.0).max(1.0 - v * 10.0).max(0.0));
    let mut scene = studio.scene(&format!("{UNLIT} {EVERYWHERE}"), "");
    scene.paint(Region::new([0.0; 2], [400.0, 50.0]), Some("path"), |_| 1.0).unwrap();
    scene
        .edit_holes(Region::new([190.0, 230.0], [210.0, 330.0]), |centre, _| (5.0..30.0).contains(&centre.y))
        .unwrap();
    let shot = studio.shoot(&scene, camera([200.0, 18.0, 380.0], [200.0, 18.0, 0.0]), Quality::Medium);
    assert!(is_mostly(0, shot.pixel([160, 100])) && is_mostly(1, shot.pixel([60, 100])));
}

#[test]
fn a_small_edit_makes_little_anew() {
    let (context, mut scene) = (Headless::new(Api::Auto).unwrap(), Scene::demo().unwrap());
    let (target, mut renderer) = (
        Offscreen::new(context.gl(), SIZE).unwrap(),
        Renderer::new(context.gl(), Settings::default()).unwrap(),
    );
    let frame = Frame::new(camera([1200.0, 330.0, 2300.0], [1600.0, 189.0, 2050.0]), SIZE)
        .target(Some(target.framebuffer()));
    let mut uploads = |scene: &Scene| {
        (0..FRAMES_TO_FOLLOW).map(|_| renderer.draw(scene, &frame).unwrap().upload_bytes()).sum::<usize>()
    };
    let all = uploads(&scene);
    apply(&mut scene, Edit::Raise(-3.0), ([1600.0, 2050.0], 10.0));
    let anew = uploads(&scene);
    assert!(anew > 0 && anew < all / 3, "{anew} of {all}");
    assert_eq!(uploads(&scene), 0);
}
