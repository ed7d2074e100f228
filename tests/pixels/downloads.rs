//! Pictures and models in the shapes in which people download them.

use corrie::nalgebra::Vector3;
use corrie::{Camera, Quality};
use image::RgbImage;

use crate::studio::*;

#[test]
fn an_oblong_map_keeps_its_proportions() {
    let studio = Studio::flat(300.0);
    // Square stripes: three across, and two down.
    let texel = |x: u32, y: u32| [u8::from(x < 32) * 255, u8::from(y < 32) * 255, 0].into();
    RgbImage::from_fn(96, 64, texel).save(studio.path("oblong.png")).unwrap();
    let scene = studio.scene(&format!("{UNLIT} grassMap=oblong.png grassSize=30"), "");
    for quality in CACHED_AND_EXACT {
        let shot = studio.shoot(&scene, camera([160.0, 120.0, 170.0], [160.0, 0.0, 170.0]), quality);
        for (column, row) in (10..22).flat_map(|column| (13..21).map(move |row| (column, row))) {
            let wanted = [column % 3 == 0, row % 2 == 0, false].map(|is_on| f64::from(is_on) * 255.0);
            assert_near(
                shot.at([f64::from(column) * 10.0 + 5.0, 0.0, f64::from(row) * 10.0 + 5.0]),
                wanted,
                3.0,
            );
        }
    }
}

#[test]
fn a_panorama_lies_in_every_direction_with_no_seam_and_in_the_water() {
    let studio = Studio::flat(1000.0);
    // Each texel holds the x and y of its own direction, with north in the middle.
    let texel = |x: u32, y: u32| {
        let (bearing, elevation) = (
            (f64::from(x) + 0.5 - 256.0).to_radians() * 360.0 / 512.0,
            (128.0 - f64::from(y) - 0.5).to_radians() * 180.0 / 256.0,
        );
        [bearing.sin() * elevation.cos(), elevation.sin(), bearing.cos() * elevation.cos()]
            .map(|part| (127.5 + 120.0 * part) as u8)
            .into()
    };
    RgbImage::from_fn(512, 256, texel).save(studio.path("all.png")).unwrap();
    studio.material("water.xml", "reflectivity=1 waveHeight=0 glint=0");
    for (turn, north) in [(0, -Vector3::z()), (90, -Vector3::x())] {
        studio.material("sky.xml", &format!("panoramaMap=all.png panoramaTurn={turn} haze=0"));
        let scene = studio
            .scene("sunDir=0,-1,0", r#"<Sky material="sky.xml" /><Water material="water.xml" ty="20" />"#);
        assert_eq!(scene.diagnostics(), []);
        let colour = |ray: Vector3<f64>| {
            (Vector3::new(ray.dot(&north.cross(&Vector3::y())), ray.y.abs(), ray.dot(&north)) * 120.0)
                .add_scalar(127.0)
        };
        for forward in [[0.0, 0.1, 1.0], [1.0, 0.0, 0.0], [0.3, 5.0, -1.0]] {
            let eye = [500.0, 21.0, 500.0].into();
            let shot =
                studio.shoot(&scene, Camera::look_at(eye, eye + Vector3::from(forward)), Quality::Medium);
            for (pixel, found) in shot.pixels().filter(|&(pixel, _)| shot.ray(pixel).y.abs() > 0.08) {
                assert_near(found, colour(shot.ray(pixel)), 4.0);
            }
        }
    }
    studio.material("sky.xml", "skyMap=all.png");
    assert!(
        studio.scene("", r#"<Sky material="sky.xml" />"#).diagnostics()[0]
            .to_string()
            .contains("panoramaMap")
    );
}

#[test]
fn one_picture_of_a_plant_is_drawn_whole() {
    let studio = Studio::flat(100.0);
    // Red above and blue below, in every column. Cut into two rows, no clump would have both.
    studio.image("plant.png", |_, v| if v < 0.5 { [1.0, 0.0, 0.0, 1.0] } else { [0.0, 0.0, 1.0, 1.0] });
    let shares = ["coverGrid=1,1", ""].map(|grid| {
        studio.material(
            "cover.xml",
            &format!("coverMap=plant.png clumps=60 flowers=0 stones=0 clumpSize=1,1 {grid}"),
        );
        let scene = studio.scene("", r#"<GroundCover material="cover.xml" />"#);
        assert_eq!(scene.diagnostics().len(), usize::from(grid.is_empty()));
        let shot = studio.shoot(&scene, camera([50.0, 2.0, 50.0], [50.0, 0.0, 40.0]), Quality::Medium);
        let [red, blue] = [0, 2].map(|channel| shot.find(|colour| is_mostly(channel, colour)).len() as f64);
        blue / (red + blue)
    });
    assert!((0.35..0.55).contains(&shares[0]) && shares[1] < 0.05, "{shares:?}");
}

/// An upright square from `left`, 1 wide and 1 high, whose texture has its top up.
fn square(left: f32) -> [[f32; 5]; 4] {
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[x, y]| [left + x, y, 0.0, x, 1.0 - y])
}

/// Both formats hold a plain red square on the left, and on the right one that is blue below and clear above.
fn write_models(studio: &Studio) {
    studio.image("blue leaf.png", |_, v| [0.0, 0.0, 1.0, f64::from(v > 0.5)]);
    let vertices = [square(-1.0), square(0.0)];
    let lines: String = vertices
        .as_flattened()
        .iter()
        .map(|[x, y, z, u, v]| format!("v {x} {y} {z}\nvt {u} {}\n", 1.0 - v))
        .collect();
    let obj =
        format!("mtllib my tree.mtl\n{lines}usemtl a\nf 1/1 2/2 4/4 3/3\nusemtl b\nf 5/5 6/6 8/8 7/7\n");
    // With the line ends of an old Mac.
    let mtl = "newmtl a\rKd 1 0 0\rnewmtl b\rKd 0.1 0.1 0.1\rmap_Kd -s 1 1 1 C:\\art\\blue leaf.png\r";
    let gltf = r#"{ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }],
      "nodes": [{ "mesh": 1, "children": [1], "scale": [3, 3, 3] }, { "mesh": 0, "translation": [-1, 0, 0] }],
      "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5, "material": 0 }] },
        { "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "mode": 5, "material": 1 }] }],
      "materials": [{ "pbrMetallicRoughness": { "baseColorFactor": [1, 0, 0, 1] } },
        { "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } }, "alphaMode": "MASK" }],
      "textures": [{ "source": 0 }], "images": [{ "uri": "blue%20leaf.png" }],
      "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0] },
        { "bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC2" }],
      "bufferViews": [{ "buffer": 0, "byteLength": 80, "byteStride": 20 }], "buffers": [{ "uri": "tree.bin", "byteLength": 80 }] }"#;
    image::open(studio.path("blue leaf.png")).unwrap().save(studio.path("leaf.webp")).unwrap();
    let with_webp = gltf
        .replace(r#""textures": [{ "source": 0 }]"#, r#""extensionsRequired": ["EXT_texture_webp"], "textures": [{ "extensions": { "EXT_texture_webp": { "source": 0 } } }]"#)
        .replace("blue%20leaf.png", "leaf.webp");
    let binary: Vec<_> = vertices[1].as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
    for (name, bytes) in [
        ("tree.obj", obj.as_bytes()),
        ("my tree.mtl", mtl.as_bytes()),
        ("tree.gltf", gltf.as_bytes()),
        ("webp.gltf", with_webp.as_bytes()),
        ("tree.bin", &binary),
    ] {
        std::fs::write(studio.path(name), bytes).unwrap();
    }
}

/// The red, green and blue areas in a shot of the model from 40 units away, in the model's squares.
fn coloured_areas(shot: &Shot) -> [f64; 3] {
    // A square's ten units are 60.4 pixels. An impostor may be mirrored, so only areas can be compared.
    [0, 1, 2].map(|channel| shot.find(|colour| is_mostly(channel, colour)).len() as f64 / 3643.0)
}

#[test]
fn a_model_shows_its_own_materials_near_and_far_unless_a_tree_map_overrides_them() {
    let studio = Studio::flat(200.0);
    write_models(&studio);
    studio.image("green.png", |_, _| [0.0, 1.0, 0.0, 1.0]);
    // The eye is nearly level with the root, from where an impostor has its mesh's outline.
    let view = camera([100.0, 0.5, 140.0], [100.0, 0.5, 100.0]);
    for (mesh, settings) in ["tree.obj", "tree.gltf", "webp.gltf"]
        .into_iter()
        .flat_map(|mesh| ["meshRange=200", "meshRange=1", "treeMap=green.png"].map(|it| (mesh, it)))
    {
        studio.material("wood.xml", &format!("treeSize=10,10 {settings}"));
        let scene = studio.scene(
            UNLIT,
            &format!(r#"<Forest mesh="{mesh}" material="wood.xml"><Tree tx="100" tz="100" /></Forest>"#),
        );
        assert_eq!(scene.diagnostics(), []);
        let areas = coloured_areas(&studio.shoot(&scene, view, Quality::Medium));
        let wanted = if settings.starts_with("treeMap") { [0.0, 2.0, 0.0] } else { [1.0, 0.0, 0.5] };
        // Each edge rounds to whole pixels. One row and one column are 5% of the blue part's 60 by 30.
        assert!(
            areas.iter().zip(wanted).all(|(area, wanted)| (area - wanted).abs() <= wanted * 0.05),
            "{mesh} {settings}: {areas:?}"
        );
    }
}

#[test]
fn from_above_an_impostor_grows_no_more_than_a_round_crown_would() {
    let studio = Studio::flat(200.0);
    write_models(&studio);
    studio.material("wood.xml", "treeSize=10,10 meshRange=1");
    let forest = r#"<Forest mesh="tree.obj" material="wood.xml"><Tree tx="100" tz="100" /></Forest>"#;
    let view = camera([100.0, 5.0, 140.0], [100.0, 5.0, 100.0]);
    let [red, _, blue] = coloured_areas(&studio.shoot(&studio.scene(UNLIT, forest), view, Quality::Medium));

    // An impostor takes its model to be as deep as it is wide, as a tree is. This flat model is the worst case:
    // it gains the area of a drum whose radius equals its height.
    let radius = 10.0;
    let range = 5f64.hypot(40.0);
    let sine = 5.0 / range;
    // The card is stretched up to the drum's far rim.
    let stretch = 1.0 + sine;
    // The card is also moved towards the eye, to stay out of the ground.
    let magnification = range / (range - radius * sine);
    let growth = 1.0..stretch * magnification.powi(2);
    assert!(growth.contains(&red) && growth.contains(&(blue * 2.0)), "{red} and {blue}, for {growth:?}");
}

#[test]
fn what_a_model_lacks_is_named_and_a_changed_material_is_read_again() {
    let (studio, mut loader) = (Studio::flat(200.0), corrie::Loader::new());
    write_models(&studio);
    studio.scene("", r#"<Forest mesh="tree.obj" />"#);
    assert_eq!(loader.open(studio.path("scene.xml")).unwrap().diagnostics(), []);
    assert!(loader.files().iter().any(|file| file.ends_with("my tree.mtl")));
    std::fs::write(studio.path("my tree.mtl"), "newmtl b\nmap_Kd gone.png\n").unwrap();
    assert!(loader.open(studio.path("scene.xml")).unwrap().diagnostics()[0].message().contains("gone.png"));

    studio.scene("", r#"<Forest mesh="tree.gltf" />"#);
    let sound = std::fs::read_to_string(studio.path("tree.gltf")).unwrap();
    for (from, to, cause) in [
        (r#""scenes""#, r#""extensionsRequired": ["ACME_packed_meshes"], "scenes""#, "ACME_packed_meshes"),
        ("tree.bin", "https://example.invalid/tree.bin", "is a URL"),
        (r#""children": [1]"#, r#""children": [0]"#, "too many nodes"),
        (r#""count": 4, "type": "VEC3""#, r#""count": 999999999, "type": "VEC3""#, "too many triangles"),
    ] {
        std::fs::write(studio.path("tree.gltf"), sound.replace(from, to)).unwrap();
        let error = loader.open(studio.path("scene.xml")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
