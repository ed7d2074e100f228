//! Layers and forests that keep to the canopy or to the water's edge.

use corrie::{Camera, DebugView, Frame, Part, Quality, Region, Scene, Settings};

use crate::studio::*;
use crate::weights::assert_weights_are_as_drawn;

/// The debug view draws these layers in red, green and blue. There are no shadows, and so no light map.
const LAYERS: &str = "grassData=-999,999,-1,1 grassTint=0,0.5,0 \
                      litterData=-999,999,-1,1 litterTint=1,0.5,0 litterCanopy=1 litterStrength=9 \
                      mudData=-999,999,-1,1 mudTint=1,1,1 mudShore=-2,2 mudStrength=9 variationMap=noise.png";
/// Dense woods with clearings, up to a height of 14.
const WOODS: &str = "density=400 clearings=0.4 clearingSize=40 treeSize=14,20 heightRange=-99,14";
const FOREST: &str = r#"<Forest material="woods.xml" />"#;
/// A lake at a height of 10, over the northern half of the land.
const LAKE: &str = r#"<Water ty="10"><Area tx="0" tz="0" sx="200" sz="100" /></Water>"#;

/// Land that rises by one in ten towards the east.
fn slope() -> Studio {
    let studio = Studio::new([200.0, 20.0], |u, _| u);
    // The noise is so coarse that the picture shows it at full size, as the processor reads it.
    studio.image("noise.png", |u, v| [0.5 + 0.2 * ((u + v) * std::f64::consts::TAU).sin(), 0.5, 0.5, 1.0]);
    studio.material("woods.xml", WOODS);
    studio
}

fn from_above() -> Camera {
    camera([100.0, 160.0, 130.0], [100.0, 10.0, 100.0])
}

fn weight(scene: &Scene, layer: &str, x: f64, z: f64) -> f32 {
    scene.layer_weights_at(x, z).unwrap().find(|(name, _)| *name == layer).unwrap().1
}

fn whole_land() -> Region {
    Region::around(100.0, 100.0, 99.0)
}

#[test]
fn queried_weights_follow_the_canopy_and_the_shore_as_drawn() {
    let studio = slope();
    let nodes = format!("{FOREST}{LAKE}");
    assert_weights_are_as_drawn(&studio, &studio.scene(LAYERS, &nodes), from_above());
    let turned = studio.placed_scene(r#"tx="30" tz="-20" ry="90""#, LAYERS, &nodes);
    assert_weights_are_as_drawn(&studio, &turned, camera([130.0, 160.0, -90.0], [130.0, 10.0, -120.0]));
}

#[test]
fn litter_lies_under_trees_but_not_under_rocks_and_moves_no_tree() {
    let studio = slope();
    let scene = studio.scene(LAYERS, FOREST);
    let trees = scene.trees_in(whole_land()).unwrap();
    let on_litter = trees.iter().filter(|tree| weight(&scene, "litter", tree.root.x, tree.root.z) > 0.5);
    assert!(trees.len() > 200 && on_litter.count() > trees.len() * 9 / 10);
    // The tree line is at an x of 140, and no crown is 30 wide.
    assert!(weight(&scene, "litter", 180.0, 100.0) < 1e-6);

    let without_litter = studio.scene("grassData=-999,999,-1,1 grassTint=1,1,1", FOREST);
    assert_eq!(trees, without_litter.trees_in(whole_land()).unwrap());

    studio.material("woods.xml", &format!("{WOODS} _F01_Rocks"));
    let rocks = studio.scene(LAYERS, FOREST);
    assert!(trees.iter().all(|tree| weight(&rocks, "litter", tree.root.x, tree.root.z) < 1e-6));
    assert!(rocks.diagnostics().iter().any(|note| note.to_string().contains("finds only open ground")));
}

#[test]
fn a_shore_reaches_into_a_lake_and_ends_with_its_area() {
    let studio = slope();
    studio.material("reeds.xml", "density=900 clearings=0 treeSize=1,2 shore=-1,0.5");
    let scene = studio.scene(LAYERS, &format!(r#"{LAKE}<Forest material="reeds.xml" layer="mud" />"#));
    // The water's edge is at an x of 100, so the mud lies from 80 to 120, and the reeds from 90 to 105.
    let mud = [75.0, 92.0, 108.0, 125.0].map(|x| (weight(&scene, "mud", x, 50.0) * 10.0).round());
    assert_eq!(mud, [0.0, 9.0, 9.0, 0.0]);
    assert!(weight(&scene, "mud", 100.0, 150.0) < 1e-6);
    let reeds = scene.trees_in(whole_land()).unwrap();
    assert!(reeds.iter().all(|reed| (89.9..105.1).contains(&reed.root.x) && reed.root.z <= 100.0));
    assert!(reeds.iter().filter(|reed| reed.root.y < 10.0).count() > 30);
}

#[test]
fn a_forest_keeps_under_the_crowns_of_another_or_out_of_them() {
    let studio = slope();
    let nodes = format!(r#"{FOREST}<Forest material="bushes.xml" />"#);
    for (affinity, is_under_trees) in [(1, true), (-1, false)] {
        studio.material("bushes.xml", &format!("density=200 clearings=0 treeSize=1,2 canopy={affinity}"));
        let scene = studio.scene(LAYERS, &nodes);
        let mut bushes = scene.trees_in(whole_land()).unwrap();
        bushes.retain(|tree| tree.forest == 1);
        let is_at_home = |bush: &&corrie::Tree| {
            (weight(&scene, "litter", bush.root.x, bush.root.z) > 0.5) == is_under_trees
        };
        assert!(bushes.len() > 100 && bushes.iter().filter(is_at_home).count() > bushes.len() * 9 / 10);
    }
}

#[test]
fn sliders_and_edits_reach_the_forest_floor_and_what_grows_on_it() {
    let studio = slope();
    studio.material("bushes.xml", "density=200 clearings=0 treeSize=3,4 canopy=1 tint=4,0,4");
    let nodes = format!(r#"{FOREST}<Forest material="bushes.xml" />"#);
    let changes: [fn(&mut Scene); 4] = [
        |scene| scene.set_uniform(Part::Forest(0), "seed", [7.0, 0.0, 0.0, 0.0]).unwrap(),
        // A plateau above the tree line.
        |scene| scene.edit_heights(Region::around(60.0, 100.0, 40.0), |_| 16.0).unwrap(),
        |scene| scene.set_uniform(Part::Terrain(0), "litterStrength", [0.5, 0.0, 0.0, 0.0]).unwrap(),
        |scene| scene.set_uniform(Part::Forest(0), "canopy", [1.0, 0.0, 0.0, 0.0]).unwrap(),
    ];
    for settings in [Settings::default().debug_view(DebugView::Weights), Settings::default()] {
        let settings = settings.quality(Quality::Low);
        let mut scene = studio.scene(LAYERS, &nodes);
        let mut renderer = studio.renderer(settings.clone());
        let frame = Frame::new(from_above(), SIZE);
        let mut before = renderer.capture(&scene, &frame).unwrap();
        for (number, change) in changes.iter().enumerate() {
            change(&mut scene);
            let followed = renderer.capture(&scene, &frame).unwrap();
            let fresh = studio.renderer(settings.clone()).capture(&scene, &frame).unwrap();
            let differing = |picture: &corrie::Picture| {
                picture
                    .rgba()
                    .iter()
                    .zip(fresh.rgba())
                    .filter(|(got, wanted)| got.abs_diff(**wanted) > 8)
                    .count()
            };
            assert!(differing(&before) > 300, "change {number} does not show");
            assert!(differing(&followed) < 20, "change {number} leaves {}", differing(&followed));
            before = followed;
        }
    }
}

#[test]
fn a_material_that_adds_two_layers_to_the_demos_still_opens() {
    let studio = slope();
    studio.scene("", "");
    let layer = |name: &str| {
        format!(
            r#"<Uniform name="{name}Data" a="0" b="9" c="-1" d="1" /><Uniform name="{name}Tint" a="1" b="1" c="1" />"#
        )
    };
    let material = format!(
        r#"<Material link="builtin:terrain.material.xml">{}{}</Material>"#,
        layer("moss"),
        layer("path")
    );
    std::fs::write(studio.path("terrain.xml"), material).unwrap();
    let scene = Scene::open(studio.path("scene.xml")).unwrap();
    let layers: Vec<_> = scene.layer_weights_at(9.0, 9.0).unwrap().map(|(name, _)| name).collect();
    assert_eq!(layers, ["dirt", "grass", "rock", "snow", "moss", "path", "scree", "sand"]);
    assert!(scene.diagnostics().iter().all(|finding| !finding.to_string().contains("litter")));
}
