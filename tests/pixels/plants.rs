//! Ground cover and trees.

use corrie::nalgebra::Point3;
use corrie::{DebugView, Frame, Offscreen, Quality, Region, Settings};

use crate::studio::*;

/// Black ground that is grass up to a height of 5.
const GROUND: &str = "sunColor=0,0,0 ambientColor=2,2,2 grassMap=black.png grassData=-99,5,-1,1 rockMap=black.png rockData=5,99,-1,1";

fn field(size: [f64; 2], shape: impl Fn(f64, f64) -> f64) -> Studio {
    let studio = Studio::new(size, shape);
    studio.image("black.png", |_, _| [0.0, 0.0, 0.0, 1.0]);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio
}

fn is_plant(colour: Colour) -> bool {
    colour.min() > 60.0
}

#[test]
fn a_clump_keeps_its_place_as_the_camera_moves() {
    let studio = field([400.0, 1.0], |_, _| 0.0);
    studio.material(
        "cover.xml",
        "coverMap=white.png clumps=300 clumpSize=0.12,0.12 stones=0 sway=0 ranges=31,30",
    );
    let scene = studio.scene(GROUND, r#"<GroundCover material="cover.xml" />"#);
    // The sample wraps between these two places.
    let [before, after] = [193.0, 196.3].map(|x| {
        studio.shoot(&scene, camera([x, 7.0, 200.0], [x, 0.0, 200.0]).with_fov(70.0), Quality::Medium)
    });
    let (mut kept, mut all) = (0, 0);
    for at in before.find(is_plant) {
        let Some([x, y]) = after.place_of(scene.cast_ray(before.camera.eye(), before.ray(at)).unwrap())
        else {
            continue;
        };
        all += 1;
        kept += usize::from(
            after.find(is_plant).iter().any(|other| other[0].abs_diff(x) <= 3 && other[1].abs_diff(y) <= 3),
        );
    }
    assert!(all > 50 && kept * 10 > all * 9 && after.find(is_plant).len() < 1500, "{kept} of {all}");
}

#[test]
fn cover_keeps_to_its_layer_its_area_and_dry_land_and_sways() {
    let studio = field([100.0, 10.0], |u, _| u);
    studio.material(
        "cover.xml",
        "coverMap=white.png stoneMap=white.png clumpSize=0.2,0.2 stoneSize=0.2,0.2 ranges=150,150 sway=1",
    );
    studio.material("water.xml", "deepColor=0,0,0 glint=0 wind=0,0 clearDepth=0.01");
    let nodes = r#"<Water ty="4" material="water.xml" /><GroundCover material="cover.xml"><Area sx="100" sz="8" tz="46" /></GroundCover>"#;
    let scene = studio.scene(GROUND, nodes);
    let [shot, later] = [0.0, 1.0].map(|time| {
        studio.shoot_with(&scene, camera([45.0, 28.0, 50.0], [45.0, 0.0, 50.0]), Settings::default(), time)
    });
    let places: Vec<_> = shot
        .find(is_plant)
        .into_iter()
        .map(|at| scene.cast_ray(shot.camera.eye(), shot.ray(at)).unwrap())
        .collect();
    assert!(
        places.len() > 30
            && places.iter().all(|point| (39.5..50.5).contains(&point.x) && (45.5..54.5).contains(&point.z)),
        "{places:?}"
    );
    assert!(shot.find(is_plant) != later.find(is_plant));
}

fn extent(places: &[[u32; 2]]) -> [u32; 4] {
    let ends = |axis: usize| {
        places.iter().fold([u32::MAX, 0], |[low, high], at| [low.min(at[axis]), high.max(at[axis])])
    };
    [ends(0)[0], ends(1)[0], ends(0)[1], ends(1)[1]]
}

#[test]
fn a_placed_tree_stands_on_the_ground_as_mesh_as_impostor_and_in_between() {
    let studio = field([400.0, 4.0], |_, _| 1.0);
    let view = camera([200.0, 14.0, 260.0], [200.0, 14.0, 200.0]);
    // At a range of 120 the mesh is the coarsest level of detail, which the impostor shows too.
    let areas = [120.0, 66.0, 0.0].map(|range| {
        studio.material("trees.xml", &format!("treeMap=white.png treeSize=20,20 meshRange={range}"));
        let shot = studio.shoot(
            &studio.scene(GROUND, r#"<Forest material="trees.xml"><Tree tx="210" tz="200" /></Forest>"#),
            view,
            Quality::Medium,
        );
        let (tree, [root, top]) =
            (shot.find(is_plant), [4.0, 24.0].map(|y| shot.place_of(Point3::new(210.0, y, 200.0)).unwrap()));
        let [left, highest, right, lowest] = extent(&tree);
        assert!(
            highest.abs_diff(top[1]) <= 5
                && lowest.abs_diff(root[1]) <= 4
                && ((left + right) / 2).abs_diff(root[0]) <= 4,
            "{range}: {:?}",
            extent(&tree)
        );
        tree.len() as f64
    });
    // The impostor shows another side of the tree, so only the pixels along the ragged outline differ.
    assert!(areas.iter().all(|area| (area / areas[0] - 1.0).abs() < 0.03), "{areas:?}");
}

#[test]
fn trees_are_mirrored_in_water() {
    let studio = field([400.0, 4.0], |_, v| f64::from(v < 0.55));
    studio.material("trees.xml", "treeMap=white.png treeSize=20,20");
    let scene = studio
        .scene(GROUND, r#"<Water ty="3" /><Forest material="trees.xml"><Tree tx="200" tz="200" /></Forest>"#);
    let settings = Settings::default().quality(Quality::High).debug_view(DebugView::Reflection);
    let shot = studio.shoot_with(&scene, camera([200.0, 8.0, 300.0], [200.0, 3.0, 200.0]), settings, 0.0);
    assert!(
        extent(&shot.find(is_plant))[3]
            .abs_diff(shot.place_of(Point3::new(200.0, 6.0 - 24.0, 200.0)).unwrap()[1])
            <= 3
    );
}

#[test]
fn a_hundred_thousand_trees_cost_only_what_is_in_view() {
    let studio = field([2000.0, 1.0], |_, _| 0.0);
    studio.material("trees.xml", "density=250 clearings=0 meshRange=0 treeSize=11,11");
    let scene = studio.scene(GROUND, r#"<Forest material="trees.xml" />"#);
    let (mut renderer, target) = (
        studio.renderer(Settings::default().profile(true)),
        Offscreen::new(studio.context.gl(), SIZE).unwrap(),
    );
    let frame = Frame::new(camera([1000.0, 120.0, 1000.0], [1000.0, 0.0, 1000.0]), SIZE)
        .target(Some(target.framebuffer()));
    let stats = renderer.draw(&scene, &frame).unwrap();
    let triangles = stats.passes().iter().find(|pass| pass.name == "forest").unwrap().triangles;
    // Seen from above, an impostor of 22 pixels is one trapezoid.
    let triangles_in = |region| 2 * scene.trees_in(region).unwrap().len();
    // The view takes in 159 by 99 units of the ground.
    let in_view = triangles_in(Region::new([920.5, 950.5], [1079.5, 1049.5]));
    // Trees are culled in batches, to save draw calls. Here a batch is a square of 2000 / 32 = 62.5 units, and
    // is drawn if it comes within 31 units of the view, which is as far as a card can reach from its root.
    // That makes two batches to each side of the middle.
    let in_batches = triangles_in(Region::around(1000.0, 1000.0, 125.1));
    assert!((in_view..=in_batches).contains(&triangles), "{triangles} of {in_view} to {in_batches}");
}

#[test]
fn boulders_show_in_the_reflection_and_pebbles_do_not() {
    let studio = field([100.0, 4.0], |_, v| f64::from(v < 0.5));
    let mirrored = ["", "_F01_Boulders"].map(|flag| {
        studio.material(
            "stones.xml",
            &format!("{flag} stoneMap=white.png stones=1 stoneSize=2,2 ranges=90,90"),
        );
        let scene = studio.scene(GROUND, r#"<Water ty="3.8" /><GroundCover material="stones.xml" />"#);
        let view = camera([50.0, 6.0, 70.0], [50.0, 4.0, 50.0]);
        assert!(studio.shoot(&scene, view, Quality::Medium).find(is_plant).len() > 500);
        let settings = Settings::default().debug_view(DebugView::Reflection);
        studio.shoot_with(&scene, view, settings, 0.0).find(is_plant).len()
    });
    assert!(mirrored[0] == 0 && mirrored[1] > 200, "{mirrored:?}");
}

/// One white tree, 20 high, which is a flat triangle facing +z with a base of 16.
fn triangular_tree(studio: &Studio) -> &'static str {
    studio.image("white.png", |_, _| [1.0; 4]);
    std::fs::write(
        studio.path("flat.obj"),
        "v -0.4 0 0\nv 0.4 0 0\nv 0 1 0\nvt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1\n",
    )
    .unwrap();
    studio.material("trees.xml", "treeMap=white.png treeSize=20,20 tint=1,0,0");
    r#"<Forest material="trees.xml" mesh="flat.obj"><Tree tx="100" tz="110" /></Forest>"#
}

#[test]
fn a_near_trees_shadow_has_its_shape_on_ground_and_grass() {
    let studio = Studio::flat(200.0);
    let tree = triangular_tree(&studio);
    studio.material("cover.xml", "coverMap=white.png clumps=60000 ranges=200,200 clumpSize=0.3,0.3 sway=0 stones=0 flowers=0 tint=0,0,1");
    let light =
        "_F02_AmbientLight ambient=0 sunColor=1.4,1.4,1.4 sunDir=0,-1,-1 shadowStrength=1 treeShadowRange=80";
    let scene = studio.scene(
        &format!("{light} grassData=-9,9,-1,1"),
        &format!(r#"{tree}<GroundCover material="cover.xml" />"#),
    );
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([100.0, 36.0, 98.0], [100.0, 0.0, 97.9]), quality);
        // For ground and for grass: the pixels inside the triangle's image and outside it, and how many are lit.
        let mut counts = [[[0; 2]; 2]; 2];
        for (at, colour) in shot.pixels() {
            let point = scene.cast_ray(shot.camera.eye(), shot.ray(at)).unwrap();
            // Under a sun at 45 degrees, a shadow is as long as the tree is tall.
            let inside = (point.z - 90.0) * 0.4 - (point.x - 100.0).abs();
            if inside.abs() > 0.9 && point.z < 107.0 {
                let count = &mut counts[usize::from(colour.y < colour.z / 2.0)][usize::from(inside < 0.0)];
                *count = [count[0] + 1, count[1] + u32::from(colour.z > 70.0)];
            }
        }
        for [[inside, lit_inside], [outside, lit_outside]] in counts {
            assert!(
                inside > 100 && lit_inside == 0 && outside > 1000 && lit_outside == outside,
                "{quality:?}: {counts:?}"
            );
        }
    }
}

#[test]
fn a_far_wood_is_as_grainy_as_its_crowns_and_a_far_meadow_is_not() {
    let studio = Studio::flat(4000.0);
    studio.image("green.png", |_, _| [0.0, 0.5, 0.0, 1.0]);
    // No tree is drawn, so all that shows is the ground's stand-in.
    studio.material(
        "trees.xml",
        "treeMap=green.png density=150 clearings=0 heightRange=-9,9 viewRange=100 canopyGrain=1",
    );
    let grain = |nodes: &str| {
        let scene = studio.scene("shadowStrength=1 grassMap=green.png grassData=-9,9,-1,1", nodes);
        let shot =
            studio.shoot(&scene, camera([2000.0, 900.0, 2001.0], [2000.0, 0.0, 2000.0]), Quality::Medium);
        let steps = (1..SIZE[0]).map(|x| (shot.pixel([x, 100]).y - shot.pixel([x - 1, 100]).y).abs());
        steps.sum::<f64>() / f64::from(SIZE[0])
    };
    assert!(grain("") < 0.5 && grain(r#"<Forest material="trees.xml" />"#) > 4.0);
}
