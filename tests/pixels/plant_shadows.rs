//! The shadows that trees, grass and boulders take, and those that boulders cast. The light is that of `shadows.rs`.

use corrie::{Camera, Frame, Quality, Settings};

use crate::shadows::{LIGHT, WALL, studio};
use crate::studio::*;

const BOULDERS: &str = "_F01_Boulders stones=1 clumps=150 ranges=120,120 stoneSize=3,3 stoneMap=red.png";

fn is_red(colour: Colour) -> bool {
    colour.x > 40.0 && colour.y + colour.z < colour.x / 4.0
}

fn mean_of(shot: &Shot, channel: usize, test: impl Fn(Colour) -> bool) -> f64 {
    let pixels = shot.find(test);
    assert!(pixels.len() > 100, "{}", pixels.len());
    pixels.iter().map(|&at| shot.pixel(at)[channel]).sum::<f64>() / pixels.len() as f64
}

#[test]
fn a_tree_is_dark_where_a_wall_or_another_tree_shades_it_and_sunlit_above() {
    let studio = studio();
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    studio.material("before.xml", "treeMap=white.png treeSize=20,20");
    // The tree's axis is 20 behind both, where their shadows are 10 high.
    let other_tree = r#"<Forest mesh="cube.obj" material="before.xml"><Tree tx="91" tz="100" /></Forest>"#;
    let tree = r#"<Forest mesh="pole.obj" material="wood.xml"><Tree tx="121" tz="100" /></Forest>"#;
    // A western wall of several rings, since trees are lit at their vertices.
    let rings: String = (0..=6).map(|y| format!("v 0 {y} -0.5\nv 0 {y} 0.5\n")).collect();
    let face = |ring: u8| [1, 2, 4, 3].map(|corner| format!(" {}//1", ring * 2 + corner)).concat();
    let faces: String = (0..6).map(|ring| format!("f{}\n", face(ring))).collect();
    std::fs::write(studio.path("pole.obj"), format!("{rings}vn -1 0 0\n{faces}")).unwrap();
    let view = camera([1.0, 12.0, 190.0], [121.0, 12.0, 100.0]).with_fov(12.0);
    let reds = |light: &str, range: u32, caster: &str| {
        studio.material(
            "wood.xml",
            &format!("treeMap=red.png treeSize=24,24 tintVariation=0 meshRange={range}"),
        );
        let shot = studio.shoot(&studio.scene(light, &format!("{caster}{tree}")), view, Quality::Medium);
        [2.0, 22.0].map(|y| shot.at([121.0, y, 100.0]).x)
    };
    for (range, caster, tolerance) in [(200, WALL, 4.0), (200, other_tree, 14.0), (1, WALL, 14.0)] {
        let [_, sunlit] = reds(LIGHT, range, "");
        let [sunless, _] = reds(&format!("{LIGHT} sunColor=0,0,0"), range, "");
        let [foot, top] = reds(LIGHT, range, caster);
        assert!(sunlit > sunless + 50.0, "{sunlit} {sunless}");
        assert!((foot - sunless).abs() < tolerance, "{range} {caster}: {foot} is not {sunless}");
        assert!((top - sunlit).abs() < tolerance, "{range} {caster}: {top} is not {sunlit}");
    }
}

#[test]
fn grass_and_boulders_in_a_models_shadow_look_as_they_do_with_no_sun() {
    let studio = studio();
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    let roof = r#"<Model mesh="cube.obj" tx="40" ty="30" tz="100" sx="60" sy="0.1" sz="60" />"#;
    let view = camera([100.0, 12.0, 108.0], [100.0, 0.0, 100.0]);
    let grass = "coverMap=red.png coverGrid=1,1 flowers=0 stones=0";
    for cover in [grass, &BOULDERS.replace("clumps=150", "clumps=400")] {
        studio.material("cover.xml", cover);
        let red = |light: &str, roof: &str| {
            let scene = studio.scene(light, &format!(r#"{roof}<GroundCover material="cover.xml" />"#));
            mean_of(&studio.shoot(&scene, view, Quality::Medium), 0, is_red)
        };
        let sunless = red(&format!("{LIGHT} sunColor=0,0,0"), "");
        assert!(red(LIGHT, "") > sunless * 1.15, "{cover}");
        let shaded = red(LIGHT, roof);
        assert!((shaded - sunless).abs() < 2.0, "{cover}: {shaded} is not {sunless}");
    }
}

#[test]
fn a_cloud_takes_the_sun_from_grass_boulders_and_trees() {
    let studio = studio();
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    studio.material("sky.xml", "cloudMap=white.png cloudCover=0.5 cloudShadow=1 haze=0");
    let view = camera([80.0, 8.0, 100.0], [100.0, 3.0, 100.0]);
    let cover = r#"<GroundCover material="plants.xml" />"#;
    let tree = r#"<Forest mesh="cube.obj" material="plants.xml"><Tree tx="105" tz="100" /></Forest>"#;
    for (node, material) in [
        (cover, "coverMap=red.png coverGrid=1,1 flowers=0 stones=0"),
        (cover, &BOULDERS.replace("clumps=150", "clumps=400")),
        (tree, "treeMap=red.png treeSize=8,8 meshRange=200"),
    ] {
        studio.material("plants.xml", material);
        let red = |light: &str| {
            let scene = studio.scene(light, &format!(r#"{node}<Sky material="sky.xml" />"#));
            mean_of(&studio.shoot(&scene, view, Quality::Medium), 0, is_red)
        };
        let sunless = red(&format!("{LIGHT} sunColor=0,0,0"));
        assert!((red(LIGHT) - sunless).abs() < 2.0, "{material}: {} is not {sunless}", red(LIGHT));
    }
}

/// Only the sun has any green in this light, and only the sky any blue. So shade at a boulder's foot is no shadow.
const TWO_COLOURS: &str = "sunColor=1,1,0 ambientColor=1,0,1";

fn is_shadow(colour: Colour) -> bool {
    colour.y < 20.0 && colour.z > 30.0
}

fn from_above(height: f64) -> Camera {
    camera([100.0, height, 100.1], [100.0, 0.0, 100.0])
}

#[test]
fn each_boulder_casts_a_shadow_away_from_the_sun_at_every_quality() {
    let studio = studio();
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    studio.material("cover.xml", BOULDERS);
    let scene = studio.scene(&format!("{LIGHT} {TWO_COLOURS}"), r#"<GroundCover material="cover.xml" />"#);
    for quality in [Quality::Low, Quality::Medium, Quality::Exact] {
        let shot = studio.shoot(&scene, from_above(14.0).with_fov(70.0), quality);
        // East is to the right. These count the rows of boulders that have shadow just past that end.
        let ends_in_shadow = |step: i32| {
            let beside = |[x, y]: [u32; 2], pixels: i32| {
                shot.pixel([x.saturating_add_signed(pixels * step).min(SIZE[0] - 1), y])
            };
            let ends: Vec<_> = shot.find(is_red).into_iter().filter(|&at| !is_red(beside(at, 1))).collect();
            assert!(ends.len() > 20, "{quality:?}");
            ends.iter().filter(|&&at| is_shadow(beside(at, 6))).count() as f64 / ends.len() as f64
        };
        let east = ends_in_shadow(1);
        let west = ends_in_shadow(-1);
        assert!(east > 0.6 && west < 0.3, "{quality:?}: {east} {west}");
    }
}

#[test]
fn no_shadow_stays_behind_where_a_boulder_has_ended() {
    let studio = studio();
    studio.image("red.png", |_, _| [1.0, 0.0, 0.0, 1.0]);
    studio.material("cover.xml", BOULDERS);
    let scene = studio.scene(&format!("{LIGHT} {TWO_COLOURS}"), r#"<GroundCover material="cover.xml" />"#);
    let mut renderer = studio.renderer(Settings::default());
    // The boulders end at 60. The longer lens keeps the pages as fine as they were.
    let [near, far] = [(20.0, 45.0), (62.0, 15.2)].map(|(height, fov)| {
        let camera = from_above(height).with_fov(fov);
        Shot { picture: renderer.capture(&scene, &Frame::new(camera, SIZE)).unwrap(), camera }
    });
    assert!(near.find(is_shadow).len() > 200);
    assert_eq!(far.find(|colour| is_red(colour) || is_shadow(colour)).len(), 0);
}
