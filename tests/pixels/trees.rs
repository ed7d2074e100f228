//! How a forest's trees look and move, and what they cost.

use corrie::nalgebra::Point3;
use corrie::{Camera, Frame, Offscreen, Quality, Scene, Settings};

use crate::studio::*;

const BLACK_GROUND: &str = "sunColor=0,0,0 ambientColor=2,2,2 grassData=-999,999,-1,1 grassTint=0,0,0";
/// The `meshRange` of a forest of meshes, and that of a forest of impostors.
const MESH_AND_IMPOSTOR: [f64; 2] = [1000.0, 0.0];

/// An OBJ file's lines for an upright rectangle that faces +z, between two corners' x and y.
fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2], z: f64) -> String {
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    let positions = corners.map(|[x, y]| format!("v {x} {y} {z}\n")).concat();
    positions + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf -4/-4 -3/-3 -2/-2 -1/-1\n"
}

/// A mesh with the plain materials `red`, `green` and `white`, and `leafy`, which is white with one corner cut out.
fn write_mesh(studio: &Studio, body: &str) {
    studio.image("leafy.png", |u, v| [1.0, 1.0, 1.0, f64::from(u + v > 0.2)]);
    let materials = "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\nnewmtl white\nKd 1 1 1\n\
                     newmtl leafy\nmap_Kd leafy.png\n";
    std::fs::write(studio.path("tree.mtl"), materials).unwrap();
    std::fs::write(studio.path("tree.obj"), format!("mtllib tree.mtl\n{body}")).unwrap();
}

fn forest(studio: &Studio, settings: &str, trees: &str) -> Scene {
    studio.material("trees.xml", settings);
    studio.scene(BLACK_GROUND, &format!(r#"<Forest material="trees.xml" mesh="tree.obj">{trees}</Forest>"#))
}

/// A red trunk under a green crown, which is a square of 0.6.
fn lollipop() -> String {
    let trunk = rectangle([-0.1, 0.0], [0.1, 0.39], 0.0);
    format!("usemtl red\n{trunk}usemtl green\n{}", rectangle([-0.3, 0.4], [0.3, 1.0], 0.0))
}

fn shows(colour: Colour) -> bool {
    colour.max() > 60.0
}

/// The first and the last column, or row, in which anything shows.
fn span(shot: &Shot, axis: usize) -> [u32; 2] {
    let places = shot.find(shows).into_iter().map(|at| at[axis]);
    [places.clone().min().unwrap(), places.max().unwrap()]
}

#[test]
fn a_fence_keeps_its_turn_as_an_impostor() {
    let studio = Studio::flat(400.0);
    write_mesh(&studio, &format!("usemtl white\n{}", rectangle([-2.0, 0.0], [2.0, 1.0], 0.0)));
    let view = camera([200.0, 2.0, 300.0], [200.0, 2.0, 200.0]).with_fov(15.0);
    for range in MESH_AND_IMPOSTOR {
        for turn in [0.0_f64, 60.0, 135.0] {
            let tree = format!(r#"<Tree tx="200" tz="200" ry="{turn}" />"#);
            let scene = forest(&studio, &format!("treeSize=4,4 meshRange={range}"), &tree);
            let shot = studio.shoot(&scene, view, Quality::Medium);
            let half_width = 8.0 * turn.to_radians().cos().abs();
            let ends = [-half_width, half_width]
                .map(|x| shot.place_of(Point3::new(200.0 + x, 2.0, 200.0)).unwrap()[0]);
            let drawn = span(&shot, 0);
            assert!(
                (0..2).all(|end| drawn[end].abs_diff(ends[end]) <= 4),
                "{range}, {turn}: {drawn:?}, {ends:?}"
            );
        }
    }
}

#[test]
fn an_impostor_shows_the_side_that_faces_the_eye() {
    let studio = Studio::flat(400.0);
    let [left, right] = [-1.0, 0.0].map(|x| rectangle([x, 0.0], [x + 1.0, 1.0], 0.0));
    write_mesh(&studio, &format!("usemtl red\n{left}usemtl green\n{right}"));
    // Turned by 45 degrees and seen from +x, the mesh's own +x is still on the right.
    for (turn, eye, channel) in [(0, [200.0, 260.0], 1), (180, [200.0, 260.0], 0), (45, [260.0, 200.0], 1)] {
        let scene = forest(
            &studio,
            "treeSize=9,9 meshRange=0",
            &format!(r#"<Tree tx="200" tz="200" ry="{turn}" />"#),
        );
        let shot = studio.shoot(&scene, camera([eye[0], 4.0, eye[1]], [200.0, 4.0, 200.0]), Quality::Medium);
        assert!(is_mostly(channel, shot.pixel([SIZE[0] / 2 + 12, SIZE[1] / 2])), "{turn}");
    }
}

#[test]
fn leaves_take_their_own_colours_and_the_trunk_keeps_its() {
    let studio = Studio::flat(400.0);
    write_mesh(&studio, &lollipop());
    for range in MESH_AND_IMPOSTOR {
        let colours = |settings: &str| {
            let scene = forest(
                &studio,
                &format!("treeSize=20,20 meshRange={range} {settings}"),
                r#"<Tree tx="200" tz="200" />"#,
            );
            let shot =
                studio.shoot(&scene, camera([200.0, 10.0, 250.0], [200.0, 10.0, 200.0]), Quality::Medium);
            [4.0, 14.0].map(|y| shot.at([200.0, y, 200.0]))
        };
        let [trunk, leaves] = colours("");
        // A third of a turn round the colour wheel takes green to blue.
        let [same_trunk, blue_leaves] = colours("leafHue=120 leafTint=0,0,0.5");
        assert_near(same_trunk, trunk, 3.0);
        assert_near(blue_leaves, [0.0, 0.0, leaves.y * 0.5], 3.0);
    }
}

#[test]
fn the_second_leaf_tint_goes_to_its_share_of_the_trees() {
    let studio = Studio::flat(400.0);
    write_mesh(&studio, &format!("usemtl leafy\n{}", rectangle([-0.5, 0.0], [0.5, 1.0], 0.0)));
    let place =
        |at: usize| [160.0 + (at % 20) as f64 * 4.0, (at / 20) as f64 * 3.0, 200.0 - at as f64 * 0.01];
    let tree = |[x, y, z]: [f64; 3]| format!(r#"<Tree tx="{x}" ty="{y}" tz="{z}" />"#);
    let trees: String = (0..300).map(place).map(tree).collect();
    for range in MESH_AND_IMPOSTOR {
        let settings = format!(
            "treeSize=2.5,2.5 meshRange={range} leafTint=0.5,0,0 secondLeafTint=0,0,0.5 secondLeafShare=0.3"
        );
        let view = camera([198.0, 22.0, 270.0], [198.0, 22.0, 200.0]);
        let shot = studio.shoot(&forest(&studio, &settings, &trees), view, Quality::Medium);
        let sum: Colour = shot.pixels().map(|(_, colour)| colour).sum();
        assert!((sum.z / (sum.x + sum.z) - 0.3).abs() < 0.07, "{range}: {sum}");
        assert!([0, 2].iter().all(|&channel| shot.find(|colour| is_mostly(channel, colour)).len() > 500));
    }
}

#[test]
fn wind_moves_a_top_by_up_to_its_sway_and_the_foot_not_at_all() {
    let studio = Studio::flat(400.0);
    write_mesh(&studio, &lollipop());
    for range in MESH_AND_IMPOSTOR {
        let scene = forest(
            &studio,
            &format!("treeSize=20,20 meshRange={range} sway=0.2"),
            r#"<Tree tx="200" tz="200" />"#,
        );
        let mut furthest = 0.0_f64;
        for second in 0..10 {
            let view = camera([200.0, 10.0, 260.0], [200.0, 10.0, 200.0]);
            let shot = studio.shoot_with(&scene, view, Settings::default(), f64::from(second));
            let pixel_at = |x: f64, y: f64| shot.place_of(Point3::new(x, y, 200.0)).unwrap();
            let pixels_a_unit = f64::from(pixel_at(220.0, 10.0)[0] - pixel_at(200.0, 10.0)[0]) / 20.0;
            let shift_at = |y: f64| {
                let [middle, row] = pixel_at(200.0, y);
                let columns: Vec<_> = (0..SIZE[0]).filter(|&x| shows(shot.pixel([x, row]))).collect();
                (f64::from(columns[0] + columns[columns.len() - 1]) / 2.0 - f64::from(middle)) / pixels_a_unit
            };
            assert!(shift_at(0.5).abs() < 0.4, "{range}");
            furthest = furthest.max(shift_at(19.0));
        }
        // The wind blows mostly towards +x.
        assert!((1.5..=0.2 * 20.0).contains(&furthest), "{range}: {furthest}");
    }
}

#[test]
fn a_slab_lies_along_the_slope_and_takes_its_colour() {
    // The ground rises by a half along x.
    let studio = Studio::new([400.0, 200.0], |u, _| u);
    let foot = rectangle([-3.0, 0.0], [3.0, 0.3], 0.0);
    write_mesh(&studio, &format!("usemtl white\n{foot}{}", rectangle([-3.0, 0.3], [3.0, 1.0], 0.0)));
    let nodes = r#"<Forest material="trees.xml" mesh="tree.obj"><Tree tx="200" tz="200" /></Forest>"#;
    let view = camera([200.0, 108.0, 280.0], [200.0, 100.0, 200.0]).with_fov(25.0);
    for range in MESH_AND_IMPOSTOR {
        let shot_of = |settings: &str| {
            studio.material("trees.xml", &format!("treeSize=4,4 meshRange={range} {settings}"));
            studio.shoot(
                &studio.scene(&format!("{UNLIT} grassData=-999,999,-1,1 grassTint=0,0,0.2"), nodes),
                view,
                Quality::Medium,
            )
        };
        // These points are 10 up and down the slope, and 2 above it.
        let ends = [-10.0, 10.0]
            .map(|along: f64| [200.0 + along * 0.894 - 0.894, 100.0 + along * 0.447 + 1.79, 200.0]);
        let [upright, lying] = ["", "slopeAlignment=1"].map(shot_of);
        assert!(ends.iter().all(|&end| upright.at(end).x < 20.0 && lying.at(end).x > 150.0), "{range}");

        let white = lying.at(ends[0]);
        let half_way = shot_of("slopeAlignment=1 groundMatch=0.5").at(ends[0]);
        assert!(
            (half_way.x / white.x - 0.5).abs() < 0.03 && half_way.z > half_way.x + 8.0,
            "{range}: {half_way}"
        );
    }
}

#[test]
fn a_card_shrinks_away_at_the_lens_with_no_dither_and_a_trunk_stays() {
    let studio = Studio::flat(400.0);
    let trunk = rectangle([0.2, 0.0], [0.4, 1.0], 0.0);
    write_mesh(
        &studio,
        &format!("usemtl red\n{trunk}usemtl leafy\n{}", rectangle([-0.1, 0.4], [0.1, 0.6], 0.0)),
    );
    let scene = forest(&studio, "treeSize=20,20", r#"<Tree tx="200" tz="200" />"#);
    let shot_at = |x: f64, distance: f64| {
        studio.shoot(&scene, camera([x, 10.0, 200.0 + distance], [x, 10.0, 0.0]), Quality::Medium)
    };
    assert_eq!(shot_at(200.0, 0.25).find(shows).len(), 0);
    assert_eq!(shot_at(206.0, 0.25).find(shows).len() as u32, SIZE[0] * SIZE[1]);
    let shrunk = shot_at(200.0, 0.5);
    let row = Vec::from_iter((0..SIZE[0]).map(|x| shows(shrunk.pixel([x, SIZE[1] / 2]))));
    assert_eq!(row.windows(2).filter(|pair| pair[0] != pair[1]).count(), 2);
}

#[test]
fn one_level_of_detail_shows_at_a_time() {
    let studio = Studio::flat(400.0);
    let level = |name: &str, material: &str, x: f64| {
        format!("o {name}\nusemtl {material}\n{}", rectangle([x, 0.0], [x + 0.3, 1.0], 0.0))
    };
    write_mesh(&studio, &(level("post_LOD0", "red", -0.3) + &level("post_LOD1", "green", 0.0)));
    let scene = forest(&studio, "treeSize=9,9 meshRange=100", r#"<Tree tx="200" tz="200" />"#);
    // The finer level ends at 0.46 of the mesh range, and impostors show the coarser.
    for (distance, channel) in [(30.0, 0), (42.0, 0), (45.0, 1), (70.0, 1), (120.0, 1)] {
        let shot = studio.shoot(
            &scene,
            camera([200.0, 4.0, 200.0 + distance], [200.0, 4.0, 200.0]),
            Quality::Medium,
        );
        let shown = shot.find(shows);
        assert!(shown.len() > 50 && shown.iter().all(|&at| is_mostly(channel, shot.pixel(at))), "{distance}");
    }
}

fn forest_triangles(studio: &Studio, scene: &Scene, view: Camera) -> usize {
    let target = Offscreen::new(studio.context.gl(), SIZE).unwrap();
    let frame = Frame::new(view, SIZE).target(Some(target.framebuffer()));
    let stats = studio.renderer(Settings::default().profile(true)).draw(scene, &frame).unwrap();
    stats.passes().iter().find(|pass| pass.name == "forest").unwrap().triangles
}

#[test]
fn a_near_crown_hides_another_forest_and_nothing_that_shows() {
    let studio = Studio::flat(1000.0);
    // A red prism of 12 sides, as wide as it is high.
    let mut prism = String::from("usemtl red\n");
    for side in 0..12 {
        for (step, y) in [(side, 0), (side + 1, 0), (side + 1, 1), (side, 1)] {
            let (sin, cos) = (f64::from(step) * 30.0).to_radians().sin_cos();
            prism += &format!("v {} {y} {}\n", sin / 2.0, cos / 2.0);
        }
        prism += "f -4 -3 -2 -1\n";
    }
    write_mesh(&studio, &prism);
    studio.image("white.png", |_, _| [1.0; 4]);
    studio.material("near.xml", "treeSize=20,20");
    studio.material("far.xml", "treeSize=58,58 tint=0,1,0 treeMap=white.png");
    let near = r#"<Forest material="near.xml" mesh="tree.obj"><Tree tx="500" ty="-1.5" tz="560" /></Forest>"#;
    let far =
        |x: u32| format!(r#"<Forest material="far.xml" mesh="tree.obj"><Tree tx="{x}" tz="20" /></Forest>"#);
    let scene = |nodes: &str| studio.scene(BLACK_GROUND, nodes);
    let view = camera([500.0, 1.7, 600.0], [500.0, 1.7, 0.0]);

    let alone = forest_triangles(&studio, &scene(near), view);
    assert_eq!(forest_triangles(&studio, &scene(&format!("{near}{}", far(500))), view), alone);
    // The prism's edge passes x = 650 at the far tree's distance. What lies right of that must all be drawn.
    let green_right_of_prism = |nodes: &str| {
        let shot = studio.shoot(&scene(nodes), view, Quality::Medium);
        let edge = shot.place_of(Point3::new(655.0, 9.0, 20.0)).unwrap()[0];
        shot.find(|colour| is_mostly(1, colour)).into_iter().filter(|at| at[0] > edge).count()
    };
    let in_the_open = green_right_of_prism(&far(655));
    assert!(in_the_open > 200, "{in_the_open}");
    assert_eq!(green_right_of_prism(&format!("{near}{}", far(655))), in_the_open);
}
