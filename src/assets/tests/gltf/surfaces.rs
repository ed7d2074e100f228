//! A glTF file's textures, cut-outs and glass.

use super::*;

#[test]
fn a_texture_is_shrunk_by_its_alpha_only_where_that_counts() {
    let mut file = Gltf::new();
    file.texture(|_, _| 1.0);
    // Clear black columns alternate with opaque ones. The width is odd after one halving.
    let texel = |x: u32, _| if x.is_multiple_of(2) { [0; 4] } else { [200, 200, 200, 255] }.into();
    RgbaImage::from_fn(2050, 4, texel).save(file.project.path("t.png")).unwrap();
    let mut masked = file.json["materials"][0].clone();
    masked["alphaMode"] = "MASK".into();
    let mut second = file.primitive().clone();
    second["material"] = file.push("materials", masked).into();
    file.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(second);
    let path = file.written().path(SCENE);
    let scene = Loader::new(&mut Cache::default()).with_kept_bytes(0).load_scene(&path).unwrap();
    let texels = scene.models[0].mesh.parts.iter().map(|part| part.surface.map.as_ref().unwrap().texel(9, 0));
    assert_eq!(texels.collect::<Vec<_>>(), [[100, 100, 100, 255], [200, 200, 200, 128]]);
}

#[test]
fn a_texture_has_its_sampler_and_the_first_of_its_images_that_can_be_read() {
    let mut file = Gltf::new();
    file.texture(|_, _| 0.0);
    file.push("images", json!({ "uri": "gone.ktx2" }));
    file.json["samplers"] = json!([{ "wrapS": 33648, "wrapT": 33071, "magFilter": 9728 }]);
    merge(
        &mut file.json["textures"][0],
        json!({ "sampler": 0, "extensions": { "KHR_texture_basisu": { "source": 1 } } }),
    );
    let mesh = file.mesh();
    let surface = &mesh.parts[0].surface;
    assert!(surface.wrap == [Wrap::Mirror, Wrap::Clamp] && surface.is_nearest);
    // An opaque material ignores its texture's alpha.
    assert!(!surface.map.as_ref().unwrap().has_alpha());
}

#[test]
fn a_mask_cuts_where_the_product_of_all_alphas_falls_below_its_cutoff() {
    let mut file = Gltf::new();
    file.texture(|x, _| x / 64.0);
    let material = json!({ "alphaMode": "MASK", "alphaCutoff": 0.2, "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.8] } });
    merge(&mut file.json["materials"][0], material);
    let map = file.mesh().parts[0].surface.map.clone().unwrap();
    assert!(map.texel(15, 0)[3] < 128 && map.texel(17, 0)[3] >= 128);

    file.attribute("COLOR_0", &[[1.0; 4], [1.0, 1.0, 1.0, 0.0], [1.0, 1.0, 1.0, 0.0]]);
    assert_corners(&file.mesh(), &[[0.0, 0.0, 0.0], [0.75, 0.0, 0.0], [0.0, 0.75, 0.0]]);
}

#[test]
fn of_a_blended_material_only_what_one_sees_through_is_blended() {
    // The first triangle has the left half of the texture, and the second the right half.
    let blended_triangles = |alpha: fn(f32, f32) -> f32| {
        let mut file = Gltf::new();
        let uvs = [[0.0, 0.0], [0.49, 0.0], [0.0, 1.0], [0.51, 0.0], [1.0, 0.0], [1.0, 1.0]];
        file.attribute("POSITION", &uvs.map(|[u, v]| [u, v, 0.0]));
        file.attribute("TEXCOORD_0", &uvs);
        file.texture(alpha);
        file.json["materials"][0]["alphaMode"] = json!("BLEND");
        let mesh = file.mesh();
        mesh.parts.iter().flat_map(|part| &part.pieces).map(|piece| piece.indices.len() / 3).sum::<usize>()
    };
    let leaves = |x: f32, y: f32| ((6.0 - (x % 16.0 - 8.0).hypot(y % 16.0 - 8.0)) / 2.0).clamp(0.0, 1.0);
    assert_eq!(blended_triangles(leaves), 0);
    assert_eq!(blended_triangles(|x, _| if x < 32.0 { 1.0 } else { 0.3 }), 1);
    assert_eq!(blended_triangles(|_, y| y / 64.0), 2);
}

#[test]
fn glass_is_blended_and_each_pane_or_body_is_a_piece() {
    let mut file = Gltf::new();
    let [o, x, y, z] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let moved = |by: f32| move |[x, y, z]: [f32; 3]| [x + by, y, z];
    let pane = [o, x, y].map(moved(-5.0));
    let tetrahedron = [o, y, x, o, x, z, o, z, y, x, y, z];
    let corner = [o, y, x, o, x, z].map(moved(5.0));
    file.attribute("POSITION", &[&pane[..], &tetrahedron, &corner].concat());
    file.json["materials"][0]["extensions"] =
        json!({ "KHR_materials_transmission": { "transmissionFactor": 1 } });
    let mesh = file.mesh();
    let forms: Vec<_> = mesh.parts[0].pieces.iter().map(|piece| piece.form).collect();
    assert_eq!(forms, [Form::Flat, Form::Closed, Form::Open]);
    assert!(mesh.opacities.iter().all(|&opacity| opacity > 0.0 && opacity < 0.5));
}

#[test]
fn an_emission_has_its_strength_and_its_own_texture_coordinates() {
    let mut file = Gltf::new();
    file.texture(|_, _| 0.0);
    file.attribute("TEXCOORD_1", &[[0.0, 0.5], [0.25, 0.5], [0.0, 0.75]]);
    let moved = json!({ "KHR_texture_transform": { "offset": [2, 0] } });
    let glow = json!({
        "emissiveFactor": [1, 0.5, 0],
        "emissiveTexture": { "index": 0, "texCoord": 1, "extensions": moved },
        "extensions": { "KHR_materials_emissive_strength": { "emissiveStrength": 4 } },
    });
    merge(&mut file.json["materials"][0], glow);
    let mesh = file.mesh();
    assert_eq!(mesh.parts[0].surface.emission.as_ref().unwrap().factor, [4.0, 2.0, 0.0]);
    assert!(!mesh.parts[0].surface.emission_map().unwrap().image.has_alpha());
    assert_eq!(mesh.emission_uvs, [[2.0, 0.5], [2.25, 0.5], [2.0, 0.75]]);

    file.json["materials"][0]["emissiveTexture"]["index"] = 7.into();
    let scene = Loader::new(&mut Cache::default()).load_scene(&file.written().path(SCENE)).unwrap();
    let mesh = &scene.models[0].mesh;
    assert!(mesh.parts[0].surface.emission.is_none() && mesh.warnings[0].contains("lacks its emission"));
}
