//! Several waters, each at its own level and within its own areas.

use corrie::nalgebra::Vector3;
use corrie::platform::Api;
use corrie::{Frame, Offscreen, Part, Quality, Scene, Settings};

use crate::studio::*;

const GREEN_LAND: &str = "grassData=-99,999,-1,2 grassTint=0,1,0";
/// Opaque, and mirroring only what Fresnel's law forces.
const PAINT: &str = "waveHeight=0 reflectivity=0 glint=0 clearDepth=0.01";

/// A red lake at 10 west of x = 150, a blue one at 30 on a square turned by 45 degrees, and level ground at 0.
fn two_lakes(api: Api) -> (Studio, Scene) {
    let studio = Studio::on(api, [400.0, 1.0], |_, _| 0.0);
    studio.material("red.xml", &format!("{PAINT} deepColor=1,0,0"));
    studio.material("blue.xml", &format!("{PAINT} deepColor=0,0,1"));
    let lakes = r#"
        <Water ty="10" material="red.xml"><Area tx="50" tz="100" sx="100" sz="200" /></Water>
        <Water ty="30" tx="200" material="blue.xml"><Area tz="200" sx="100" sz="100" ry="45" /></Water>"#;
    let scene = studio.scene(&format!("{UNLIT} {GREEN_LAND}"), lakes);
    assert_eq!(scene.diagnostics(), []);
    (studio, scene)
}

#[test]
fn each_lake_fills_its_areas_at_its_own_level() {
    for (api, quality) in
        [(Api::Gl33, Quality::Medium), (Api::Es30, Quality::Low), (Api::Gl31, Quality::Exact)]
    {
        let (studio, scene) = two_lakes(api);
        let shot = studio.shoot(&scene, camera([200.0, 330.0, 420.0], [200.0, 0.0, 200.0]), quality);
        let wrong = shot.pixels().filter(|&(at, colour)| {
            let (eye, ray) = (shot.camera.eye(), shot.ray(at));
            let [ground, red, blue] = [0.0, 10.0, 30.0].map(|level| eye + ray * (level - eye.y) / ray.y);
            let half_diagonal = 50.0 * std::f64::consts::SQRT_2;
            let wanted = match () {
                () if (blue.x - 200.0 - half_diagonal).abs() + (blue.z - 200.0).abs() < half_diagonal => 2,
                () if (50.0..150.0).contains(&red.x) && (100.0..300.0).contains(&red.z) => 0,
                () => 1,
            };
            scene.height_at(ground.x, ground.z).is_some() && !is_mostly(wanted, colour)
        });
        assert!(wrong.count() < 20, "{api:?}");
        assert!([0, 2].iter().all(|&lake| shot.find(|colour| is_mostly(lake, colour)).len() > 2000));
    }
}

#[test]
fn the_second_water_has_a_material_of_its_own_and_murk_only_within_its_area() {
    let (studio, mut scene) = two_lakes(Api::Auto);
    assert_eq!(scene.water_level(), Some(10.0));
    assert_eq!(scene.uniform(Part::ExtraWater(1), "deepColor"), None);
    scene.set_uniform(Part::ExtraWater(0), "deepColor", [0.5, 0.0, 0.5, 0.0]).unwrap();
    let ground_from = |x| studio.shoot(&scene, camera([x, 20.0, 200.0], [x, 0.0, 199.0]), Quality::Medium);
    assert_near(ground_from(270.0).pixel([160, 100]), [0.65 * 255.0, 0.0, 0.65 * 255.0], 2.0);
    assert_near(ground_from(180.0).pixel([160, 100]), [0.0, 255.0, 0.0], 2.0);
}

#[test]
fn no_tree_stands_in_a_lake() {
    let studio = Studio::flat(400.0);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("trees.xml", "treeMap=white.png density=300 clearings=0 treeSize=8,8");
    studio.material("black.xml", &format!("{PAINT} deepColor=0,0,0"));
    let nodes = r#"<Forest material="trees.xml" /><Water ty="1" material="black.xml"><Area sx="200" sz="400" /></Water>"#;
    let scene = studio.scene(&format!("{UNLIT} grassData=-9,9,-1,1 grassTint=0,0,0"), nodes);
    let shot = studio.shoot(&scene, camera([200.0, 150.0, 260.0], [200.0, 0.0, 200.0]), Quality::High);
    let trees = shot.find(|colour| colour.x > 100.0);
    assert!(trees.len() > 1000 && trees.iter().all(|&[x, _]| x > SIZE[0] / 2 - 8), "{}", trees.len());
}

#[test]
fn the_passes_go_to_the_larger_lake_with_no_pop() {
    // Each lake mirrors a white wall if it has the passes, and the black sky if it has not.
    let studio = Studio::new([400.0, 300.0], |_, v| (1.0 - v * 5.0).max(0.0));
    studio.material("mirror.xml", "waveHeight=0 reflectivity=1 glint=0");
    let lake = |x| {
        format!(r#"<Water ty="5" material="mirror.xml"><Area tx="{x}" tz="100" sx="190" sz="300" /></Water>"#)
    };
    let scene = studio.scene(&format!("{UNLIT} grassData=-99,999,-1,2"), &(lake(0) + &lake(210)));
    let (mut renderer, target) =
        (studio.renderer(Settings::default()), Offscreen::new(studio.context.gl(), SIZE).unwrap());
    let mut lakes_from = |x: f64| {
        let camera = camera([x, 60.0, 390.0], [x, 5.0, 250.0]);
        let stats =
            renderer.draw(&scene, &Frame::new(camera, SIZE).target(Some(target.framebuffer()))).unwrap();
        let shot = Shot { picture: target.read(), camera };
        (Vector3::new(shot.at([160.0, 5.0, 250.0]).x, shot.at([240.0, 5.0, 250.0]).x, 0.0), stats.settled())
    };
    let mut before = lakes_from(190.0).0;
    assert_near(before, [255.0, 0.0, 0.0], 2.0);
    for frame in 0..30 {
        let (after, is_settled) = lakes_from(210.0);
        assert_near(after, before, 255.0 / 10.0);
        assert!(!is_settled || after.y > 250.0, "{frame}");
        before = after;
    }
    assert_near(before, [0.0, 255.0, 0.0], 2.0);
}
