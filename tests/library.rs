//! What a game asks of a scene and does to it, with no OpenGL.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io;

use corrie::nalgebra::{Matrix4, Point3, Vector3};
use corrie::{Camera, CollisionMesh, Error, FileSource, Loader, Quality, Region, Scene, Settings};

const SIDE: usize = 50;
const CELL: [f64; 2] = [2.0, 3.0];
const LAYERS: &str = r#"<Material>
  <Uniform name="sandData" a="-100" b="20" c="-1" d="2" /><Uniform name="grassData" a="0" b="120" c="-1" d="2" />
</Material>"#;

fn scene(terrain: &str, nodes: &str, height: impl Fn(f64, f64) -> f64) -> Scene {
    let heights =
        (0..SIDE * SIDE).map(|at| height((at % SIDE) as f64 * CELL[0], (at / SIDE) as f64 * CELL[1]) as f32);
    let text = format!(r#"<Group><Terrain material="land.xml" {terrain} />{nodes}</Group>"#);
    let mut loader = Loader::new();
    loader.source(HashMap::from([("maps/one/scene.xml", text), ("materials/land.xml", LAYERS.to_owned())]));
    loader.open_on_heights("maps/one/scene.xml", &Vec::from_iter(heights), SIDE, CELL).unwrap()
}

fn rough(x: f64, z: f64) -> f64 {
    10.0 * (x / 17.0).sin() * (z / 23.0).cos() + (x * 7.3 + z * z).sin() * 0.4
}

/// The height of the mesh at a point, if a triangle there faces up.
fn mesh_height(mesh: &CollisionMesh, x: f64, z: f64) -> Option<f64> {
    mesh.triangles.iter().find_map(|corners| {
        let [a, b, c] = corners.map(|corner| mesh.positions[corner as usize]);
        let area = |p: Point3<f64>, q: Point3<f64>| {
            (p - Point3::new(x, 0.0, z)).cross(&(q - Point3::new(x, 0.0, z))).y
        };
        let weights = Vector3::new(area(b, c), area(c, a), area(a, b));
        (weights.min() > -1e-9).then(|| weights.dot(&Vector3::new(a.y, b.y, c.y)) / weights.sum())
    })
}

#[test]
fn a_collision_mesh_keeps_within_its_error_everywhere_and_leaves_holes_out() {
    for placing in ["", r#"sx="-1" tx="98" ty="7""#, r#"ry="20" tx="-20" tz="20""#] {
        let mut scene = scene(placing, "", rough);
        scene.edit_holes(Region::around(50.0, 60.0, 8.0), |centre, _| centre.x + centre.z < 112.0).unwrap();
        let mut last_count = 0;
        for error in [4.0, 0.7, 0.1, 0.0] {
            let mesh = scene.collision_mesh(Region::new([20.0, 30.0], [80.0, 100.0]), error).unwrap();
            for at in 0..2500 {
                let (x, z) = (20.0 + f64::from(at % 50) * 1.2113, 30.1 + f64::from(at / 50) * 1.4071);
                match (mesh_height(&mesh, x, z), scene.height_at(x, z)) {
                    (Some(own), Some(ground)) => {
                        assert!((own - ground).abs() <= error + 1e-4, "{placing} {error}: {own} {ground}")
                    }
                    (own, ground) => assert_eq!(own, ground, "{placing} {x} {z}"),
                }
            }
            assert!(std::mem::replace(&mut last_count, mesh.triangles.len()) < mesh.triangles.len());
        }
    }
    let slope = scene("", "", |x, z| x * 0.3 - z * 0.1);
    assert_eq!(slope.collision_mesh(Region::new([0.0; 2], [1e300; 2]), 0.001).unwrap().triangles.len(), 2);
}

#[test]
fn the_grid_the_layers_and_the_water_follow_the_formulas() {
    let mut scene = scene(
        r#"tx="1000""#,
        r#"<Water ty="3" /><Water ty="50"><Area tx="1040" sx="20" sz="20" /></Water>"#,
        |x, _| x / 2.0,
    );
    let grid = scene.height_grid(0).unwrap();
    assert!((grid.point(10, 4).unwrap() - Point3::new(1020.0, 10.0, 12.0)).norm() < 1e-5);
    assert_eq!((grid.size(), grid.heights().count(), grid.point(SIDE, 0)), ([SIDE; 2], SIDE * SIDE, None));
    let levels = [(1002.0, 9.0), (1020.0, 9.0), (1050.0, 9.0), (1050.0, 30.0), (f64::NAN, 0.0)]
        .map(|(x, z)| scene.water_level_at(x, z));
    assert_eq!(levels, [Some(3.0), None, Some(50.0), None, None]);
    let sand = |scene: &Scene, x| {
        scene.layer_weights_at(x, 60.0).unwrap().find(|(name, _)| *name == "sand").unwrap().1
    };
    // At a height of 10, both bands are equally far from their ends.
    assert!((sand(&scene, 1020.0) - 0.5).abs() < 1e-4 && sand(&scene, 1080.0) < 1e-4);
    scene.paint(Region::around(1020.0, 60.0, 10.0), Some("sand"), |_| 0.6).unwrap();
    assert!((sand(&scene, 1020.0) - 0.8).abs() < 0.005);
    scene.paint(Region::around(1020.0, 60.0, 10.0), None, |_| 1.0).unwrap();
    assert!((sand(&scene, 1020.0) - 0.5).abs() < 1e-4 && scene.layer_weights_at(0.0, 0.0).is_none());
}

#[test]
fn the_trees_of_a_region_are_those_of_the_whole_that_stand_in_it_and_they_follow_the_ground() {
    let mut scene = scene("", r#"<Forest /><Forest><Tree tx="30" tz="40" /></Forest>"#, |_, _| 50.0);
    let (all, region) = (
        scene.trees_in(Region::around(50.0, 50.0, 500.0)).unwrap(),
        Region::new([10.0, 20.0], [70.0, 120.0]),
    );
    let inside = all
        .iter()
        .filter(|tree| (10.0..=70.0).contains(&tree.root.x) && (20.0..=120.0).contains(&tree.root.z));
    let found = scene.trees_in(region).unwrap();
    assert!(found.len() > 5 && found.iter().eq(inside), "{}", found.len());
    scene.edit_heights(Region::new([0.0; 2], [200.0; 2]), |point| point.y + 5.0).unwrap();
    let lifted = scene.trees_in(region).unwrap();
    assert!(lifted.len() == found.len() && lifted.iter().all(|tree| (tree.root.y - 55.0).abs() < 1e-4));
    scene.edit_holes(Region::new([0.0; 2], [200.0; 2]), |_, _| true).unwrap();
    assert_eq!(Vec::from_iter(scene.trees_in(region).unwrap().iter().map(|tree| tree.forest)), [1]);
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    let (mut scene, good, nan) = (scene("", "", rough), Region::around(40.0, 40.0, 20.0), f64::NAN);
    let state = |scene: &Scene| {
        let layers = Vec::from_iter(scene.layer_weights_at(24.0, 24.0).unwrap().map(|(_, weight)| weight));
        (Vec::from_iter(scene.height_grid(0).unwrap().heights()), layers)
    };
    let (before, mut results) = (state(&scene), Vec::new());
    for region in [
        Region::around(nan, 0.0, 5.0),
        Region::around(9.0, 9.0, 0.0),
        Region::around(9.0, 9.0, -2.0),
        Region::around(900.0, 9.0, 5.0),
        Region::around(9.0, 9.0, f64::INFINITY),
    ] {
        results.extend([
            scene.edit_heights(region, |_| 0.0),
            scene.paint(region, Some("sand"), |_| 1.0),
            scene.edit_holes(region, |_, _| true),
            scene.trees_in(region).map(drop),
            scene.collision_mesh(region, 1.0).map(drop),
        ]);
    }
    let (view, lens) = (Matrix4::identity(), Matrix4::new_perspective(1.0, 1.0, 1.0, 9.0));
    let matrices = [
        (Matrix4::zeros(), lens),
        (view, Matrix4::zeros()),
        (view * nan, lens),
        (view, lens * nan),
        (Matrix4::new_scaling(2.0), lens),
        (view, Matrix4::new_perspective(1.0, 1.0, 9.0, 1.0)),
    ];
    results.extend(matrices.map(|(view, lens)| Camera::from_matrices(&view, &lens).map(drop)));
    results.extend([
        scene.edit_heights(good, |point| if point.z > 50.0 { nan } else { 0.0 }),
        scene.edit_heights(good, |_| 1e300),
        scene.paint(good, Some("grass"), |point| if point.z > 50.0 { f32::NAN } else { 1.0 }),
        scene.paint(good, Some("lava"), |_| 1.0),
        scene.collision_mesh(good, nan).map(drop),
        scene.collision_mesh(good, -1.0).map(drop),
        scene.camera().ray([nan, 0.0], [9, 9]).map(drop),
        scene.camera().ray([0.0; 2], [0, 9]).map(drop),
        scene.camera().with_orthographic(0.0).ray([0.0; 2], [9, 9]).map(drop),
        self::scene(r#"rx="10""#, "", rough).edit_heights(good, |_| 0.0),
    ]);
    results
        .iter()
        .enumerate()
        .for_each(|(number, result)| assert!(matches!(result, Err(Error::Argument(_))), "{number}"));
    assert_eq!(state(&scene), before);
}

struct Locked;

impl FileSource for Locked {
    fn read(&self, _: &str) -> io::Result<Cow<'_, [u8]>> {
        Err(io::Error::other("the pack is locked"))
    }
}

#[test]
fn a_source_supplies_every_kind_of_file_and_the_disk_is_not_read() {
    let mut png = io::Cursor::new(Vec::new());
    image::GrayImage::from_fn(9, 9, |x, _| [x as u8 * 30].into())
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    let scene = r#"<Group><Terrain material="..\land.xml" sx="8" sy="255" sz="8" /><Forest mesh="pole.obj"><Tree tx="4" tz="4" /></Forest></Group>"#;
    let material = r#"<Material><Sampler name="tex0" map="ramp.png" /><Sampler name="grassMap" map="ramp.png" /></Material>"#;
    let mut files = HashMap::from(
        [
            ("levels/one.xml", scene.as_bytes()),
            ("land.xml", material.as_bytes()),
            ("textures/ramp.png", png.get_ref()),
            ("models/pole.obj", b"v 0 0 0\nv 1 0 0\nv 0 4 0\nf 1 2 3\n"),
            ("leaky.xml", br#"<Terrain heightmap="data/height.png" />"#),
        ]
        .map(|(path, bytes): (&str, &[u8])| (path, bytes.to_vec())),
    );
    let mut loader = Loader::new();
    let opened = loader.source(files.clone()).open("./levels/one.xml").unwrap();
    let tree = opened.trees_in(Region::around(4.0, 4.0, 1.0)).unwrap()[0];
    assert!((tree.root.y - 120.0).abs() < 1.0 && (tree.radius / tree.height - 0.25).abs() < 1e-6, "{tree:?}");
    assert!(
        loader.files().is_empty()
            && loader.open("textures/ramp.png").is_ok()
            && loader.open("land.xml").is_ok()
    );
    let refusal = |result: Result<Scene, Error>| result.unwrap_err().to_string();
    assert!(std::path::Path::new("data/height.png").exists());
    assert!(refusal(loader.open("leaky.xml")).contains("leaky.xml:1"));
    files.insert("models/pole.obj", b"v 0 0 0\nv 2 0 0\nv 0 4 0\nf 1 2 3\n".to_vec());
    let tree =
        loader.source(files).open("levels/one.xml").unwrap().trees_in(Region::around(4.0, 4.0, 1.0)).unwrap()
            [0];
    assert!((tree.radius / tree.height - 0.5).abs() < 1e-6);
    assert!(refusal(loader.source(Locked).open("levels/one.xml")).contains("the pack is locked"));
    assert!(
        refusal(Loader::new().open_on_heights("builtin:demo.scene.xml", &[0.0; 4], 2, CELL))
            .contains("own heights")
    );
}

#[test]
fn settings_give_back_what_was_set() {
    let settings = Settings::default().quality(Quality::Low).render_scale(9.0).profile(true);
    assert_eq!(
        (settings.get_quality(), settings.get_render_scale(), settings.get_profile()),
        (Quality::Low, 2.0, true)
    );
}
