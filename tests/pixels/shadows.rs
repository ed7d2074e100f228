//! The fixed shadows of models, rocks and trees, on the ground and on each other.
//!
//! The sun stands in the west, and its rays fall by one for each two that they run along x. Half of all light is the
//! sky's, so a white surface in shadow is mid-grey.

use corrie::nalgebra::Vector3;
use corrie::platform::Api;
use corrie::{Frame, Quality, Region, Scene, Settings};

use crate::models::write_cube;
use crate::quads::{Quad, Quads};
use crate::studio::*;

pub const LIGHT: &str = "grassData=-99,999,-1,2 grassMap=white.png sunDir=2,-1,0 shadowStrength=1";
const QUALITIES: [Quality; 4] = [Quality::Low, Quality::Medium, Quality::High, Quality::Exact];
const SHADED: f64 = 127.5;
/// The cosines to the sun of level ground and of a western wall are 1 and 2 over the root of 5.
const SUNLIT_GROUND: f64 = 127.5 * (1.0 + 0.4472);
const SUNLIT_WALL: f64 = 127.5 * (1.0 + 0.8944);
/// It ends at x = 101 and is 20 high, so its shadow ends at x = 141. It reaches from z = 90 to 110.
pub const WALL: &str = r#"<Model mesh="cube.obj" tx="100.5" tz="100" sy="20" sz="20" />"#;

fn studio_on(api: Api) -> Studio {
    let studio = Studio::on(api, [200.0, 50.0], |_, _| 0.0);
    write_cube(&studio);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio
}

pub fn studio() -> Studio {
    studio_on(Api::Auto)
}

#[track_caller]
fn assert_grey(shot: &Shot, point: [f64; 3], wanted: f64, tolerance: f64) {
    let got = shot.at(point).y;
    assert!((got - wanted).abs() <= tolerance, "{got} is not {wanted} at {point:?}");
}

#[test]
fn a_model_shades_the_ground_at_every_quality_from_near_and_through_a_long_lens() {
    let studio = studio();
    let scene = studio.scene(LIGHT, WALL);
    let near = camera([135.0, 50.0, 130.0], [135.0, 0.0, 100.0]);
    let far = camera([135.0, 2000.0, 1300.0], [135.0, 0.0, 100.0]).with_fov(1.2);
    for quality in QUALITIES {
        for view in [near, far] {
            let shot = studio.shoot(&scene, view, quality);
            for (x, z, wanted) in [
                (138.5, 100.0, SHADED),
                (143.5, 100.0, SUNLIT_GROUND),
                (135.0, 108.0, SHADED),
                (135.0, 112.0, SUNLIT_GROUND),
            ] {
                assert_grey(&shot, [x, 0.0, z], wanted, 6.0);
            }
        }
    }
}

#[test]
fn shadow_strength_sets_how_dark_a_models_shadow_is() {
    let studio = studio();
    let view = camera([135.0, 50.0, 130.0], [135.0, 0.0, 100.0]);
    for strength in [0.0, 0.5] {
        let scene = studio.scene(&LIGHT.replace("Strength=1", &format!("Strength={strength}")), WALL);
        let wanted = SUNLIT_GROUND + (SHADED - SUNLIT_GROUND) * strength;
        assert_grey(&studio.shoot(&scene, view, Quality::Medium), [135.0, 0.0, 100.0], wanted, 3.0);
    }
}

#[test]
fn light_passes_through_a_hole_in_a_texture() {
    let studio = studio();
    let sheet =
        "v 0 0 -10\nv 0 0 10\nv 0 20 10\nv 0 20 -10\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    std::fs::write(studio.path("sheet.obj"), sheet).unwrap();
    // The hole is 6 across, in the middle of the sheet.
    studio.image("holed.png", |u, v| [1.0, 1.0, 1.0, f64::from((u - 0.5).abs().max((v - 0.5).abs()) > 0.15)]);
    studio.material("holed.xml", "modelMap=holed.png");
    let scene = studio.scene(LIGHT, r#"<Model mesh="sheet.obj" material="holed.xml" tx="100" tz="100" />"#);
    let shot = studio.shoot(&scene, camera([125.0, 50.0, 101.0], [125.0, 0.0, 100.0]), Quality::Medium);
    assert!(shot.at([123.0, 0.0, 100.0]).y > SUNLIT_GROUND - 15.0);
    assert_grey(&shot, [134.0, 0.0, 100.0], SHADED, 4.0);
}

#[test]
fn the_ground_darkens_towards_a_models_foot() {
    let studio = studio();
    let shot = studio.shoot(
        &studio.scene(LIGHT, WALL),
        camera([80.0, 40.0, 100.0], [85.0, 0.0, 100.1]),
        Quality::Medium,
    );
    // Close to a high wall, the ground gets a little over half of the sky's light.
    let share_of_sky = |x: f64| 1.0 - (SUNLIT_GROUND - shot.at([x, 0.0, 100.0]).y) / SHADED;
    assert!((0.5..0.7).contains(&share_of_sky(98.5)), "{}", share_of_sky(98.5));
    assert!(share_of_sky(98.5) < share_of_sky(90.0) && share_of_sky(70.0) > 0.98);
}

#[test]
fn a_model_takes_the_shadows_of_models_of_trees_and_of_itself() {
    let studio = studio();
    studio.material("wood.xml", "treeMap=white.png treeSize=20,20");
    // A roof at a height of 20 stands out by 4 from a wall, which it shades down to 18.
    let corners =
        ["0 0 -5", "0 0 5", "0 20 5", "0 20 -5", "-4 20 5", "-4 20 -5"].map(|at| format!("v {at} 1 1 1\n"));
    let faces = "vn -1 0 0\nvn 0 1 0\nf 1//1 2//1 3//1 4//1\nf 4//2 3//2 5//2 6//2\n";
    std::fs::write(studio.path("hut.obj"), corners.concat() + faces).unwrap();
    let hut = r#"<Model mesh="hut.obj" tx="121" tz="100" />"#;
    // Both the wall and the tree end 20 before the hut, and shade it up to 10.
    let tree = r#"<Forest mesh="cube.obj" material="wood.xml"><Tree tx="91" tz="100" /></Forest>"#;
    let view = camera([103.0, 12.0, 100.0], [121.0, 12.0, 100.0]).with_fov(70.0);
    for (caster, passing) in [(WALL, 0.0), (tree, 0.08)] {
        for quality in QUALITIES {
            let shot = studio.shoot(&studio.scene(LIGHT, &format!("{caster}{hut}")), view, quality);
            assert_grey(&shot, [121.0, 8.0, 100.0], SHADED + (SUNLIT_WALL - SHADED) * passing, 4.0);
            assert_grey(&shot, [121.0, 12.0, 100.0], SUNLIT_WALL, 4.0);
            assert_grey(&shot, [121.0, 17.0, 100.0], SUNLIT_WALL, 4.0);
            assert_grey(&shot, [121.0, 19.0, 100.0], SHADED, 4.0);
        }
    }
}

#[test]
fn a_hosts_object_takes_the_shadows_of_models_and_trees() {
    for api in [Api::Gl33, Api::Es30] {
        let studio = studio_on(api);
        studio.material("wood.xml", "treeMap=white.png treeSize=20,20");
        let tree = r#"<Forest mesh="cube.obj" material="wood.xml"><Tree tx="91" tz="130" /></Forest>"#;
        let scene = studio.scene(LIGHT, &format!("{WALL}{tree}"));
        let view = camera([103.0, 10.0, 115.0], [121.0, 10.0, 115.0]).with_fov(80.0);
        let mut renderer = studio.renderer(Settings::default());
        let quads = Quads::new(studio.context.gl(), &mut renderer);
        let board = Quad {
            centre: [121.0, 10.0, 115.0].into(),
            halves: [Vector3::z() * 22.0, Vector3::y() * 9.0],
            colour: [1.0; 4],
            normal: Some(-Vector3::x()),
        };
        let frame = Frame::new(view, SIZE).planes(1.0, 900.0);
        let picture = renderer.capture_with(&scene, &frame, |pass| quads.draw_in(pass, &board)).unwrap();
        let shot = Shot { picture, camera: view };
        for (y, z, passing) in
            [(8.0, 100.0, 0.0), (12.0, 100.0, 1.0), (5.0, 115.0, 1.0), (7.0, 130.0, 0.08), (13.0, 130.0, 1.0)]
        {
            assert_grey(&shot, [121.0, y, z], SHADED + (SUNLIT_WALL - SHADED) * passing, 4.0);
        }
    }
}

/// The picture that a renderer comes to, once it has drawn `before` and then `after` for a while.
fn after_change(studio: &Studio, before: &Scene, after: &Scene, view: corrie::Camera) -> Shot {
    let mut renderer = studio.renderer(Settings::default());
    let frame = Frame::new(view, SIZE);
    renderer.capture(before, &frame).unwrap();
    Shot { picture: renderer.capture(after, &frame).unwrap(), camera: view }
}

#[test]
fn a_shadow_follows_its_model_when_the_file_changes() {
    let studio = studio();
    let mut loader = corrie::Loader::new();
    let mut load = |nodes: &str| {
        studio.scene(LIGHT, nodes);
        loader.open(studio.path("scene.xml")).unwrap()
    };
    let before = load(WALL);
    let after = load(&WALL.replace(r#"tz="100""#, r#"tz="125""#));
    let shot = after_change(&studio, &before, &after, camera([135.0, 70.0, 140.0], [135.0, 0.0, 110.0]));
    assert_grey(&shot, [135.0, 0.0, 100.0], SUNLIT_GROUND, 3.0);
    assert_grey(&shot, [135.0, 0.0, 125.0], SHADED, 3.0);
}

#[test]
fn shadows_follow_edits_to_the_ground() {
    let studio = studio();
    let tower = r#"<Model mesh="cube.obj" tx="150" tz="140" sx="2" sy="30" sz="6" />"#;
    let before = studio.scene(LIGHT, &format!("{WALL}{tower}"));
    let mut after = before.clone();
    // A terrace 5 high ends the wall's shadow at x = 131, and a block 25 high shades the tower up to about 15.
    after.edit_heights(Region::new([115.0, 85.0], [145.0, 115.0]), |_| 5.0).unwrap();
    after.edit_heights(Region::new([120.0, 130.0], [130.0, 150.0]), |_| 25.0).unwrap();
    let shot = after_change(&studio, &before, &after, camera([130.0, 60.0, 101.0], [130.0, 0.0, 100.0]));
    assert_grey(&shot, [135.0, 5.0, 100.0], SUNLIT_GROUND, 4.0);
    assert!(shot.at([128.0, 5.0, 100.0]).y <= SHADED + 3.0);
    let view = camera([133.0, 18.0, 140.0], [149.0, 18.0, 140.0]).with_fov(70.0);
    let shot = after_change(&studio, &before, &after, view);
    assert_grey(&shot, [149.0, 11.0, 140.0], SHADED, 4.0);
    assert_grey(&shot, [149.0, 20.0, 140.0], SUNLIT_WALL, 4.0);
}

#[test]
fn a_cloud_takes_its_share_of_the_sun_from_a_model_and_from_a_hosts_object() {
    let studio = studio();
    studio.material("sky.xml", "cloudMap=white.png cloudCover=0.5 cloudShadow=0.6 haze=0");
    let view = camera([70.0, 10.0, 112.0], [100.0, 10.0, 112.0]);
    let board = Quad {
        centre: [100.0, 10.0, 120.0].into(),
        halves: [Vector3::z() * 4.0, Vector3::y() * 4.0],
        colour: [1.0; 4],
        normal: Some(-Vector3::x()),
    };
    // Without fixed shadows, the host's texture unit holds another texture.
    for light in [LIGHT, &LIGHT.replace("shadowStrength=1", "")] {
        let scene = studio.scene(light, &format!(r#"{WALL}<Sky material="sky.xml" />"#));
        let mut renderer = studio.renderer(Settings::default());
        let quads = Quads::new(studio.context.gl(), &mut renderer);
        let frame = Frame::new(view, SIZE).planes(1.0, 900.0);
        let picture = renderer.capture_with(&scene, &frame, |pass| quads.draw_in(pass, &board)).unwrap();
        let shot = Shot { picture, camera: view };
        for z in [105.0, 120.0] {
            assert_grey(&shot, [100.0, 10.0, z], SHADED + (SUNLIT_WALL - SHADED) * 0.4, 4.0);
        }
    }
}
