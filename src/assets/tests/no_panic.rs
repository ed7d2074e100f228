//! No input panics a reader. Each case damages a good file with pieces of its own language, which gets
//! further into a reader than random bytes do.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::gltf::SADDLES;
use super::images::{dds, four_cc};
use super::shader_files::{SHADER, VERTEX, XML_2008};
use super::{ENCODINGS, MATERIAL, Project, SCENE, encode, seeded};
use crate::assets::{FileKind, Image, edit};
use crate::error::{Error, Severity};
use crate::files::file::File;
use crate::shader::{Dialect, Stage};

/// What damaged XML gets put into it, with spaces between the pieces.
const XML_PIECES: &str =
    "< > /> </ <!-- --> <![CDATA[ ]]> <? ?> <! & &#0; &lt; ' \" = : xmlns='' é \u{feff} \r <_> </_> 1e999 ..";
/// What a damaged shader gets put into it.
const CODE_PIECES: &str = "( ) { } [ ] ; , . = < > >= ? : - ## # /* */ // \\\n \n \r \" é 1 1e 0x .x .xx [[ ]] [[FX]] void struct const \
    uniform main M F( gl_TexCoord gl_Fog _F01 _F01_ defined \n#if\t \n#else\n \n#endif\n \n#define\t \n#include\t";

const MATERIAL_TEXT: &str = r#"<?xml version="1.0"?>
<Material link="l.xml" class="é"> <!-- note -->
  <ShaderFlag name="_F01_A" /> <TexUnit unit="1" map="red.png" mipmaps="0"></TexUnit>
  <Uniform name="dirtData" a="1,5" b='2.0f' /> <Uniform name="sunDir" a="1" />
</Material>"#;
const SCENE_TEXT: &str = r#"<Group sx="2"> <Terrain heightmap="h.png" material="t.material.xml" blockSize="9" />
  <Reference sceneGraph="r.xml" ry="9"> <Camera fov="30" topPlane="1" /> </Reference> </Group>"#;
const FX: &str = r#"sampler2D s < a = "b"; > = sampler_state { Texture = "red.png" ; Filter = None ; } ; float4 k = { 1 , - 2 } ;
    OpenGLES3 { context AMBIENT { VertexShader = compile GLSL V ; PixelShader = compile GLSL F ; BlendMode = { One , One } ; } }"#;
const GLSL: &str = "#include \"utilityLib/vertCommon.glsl\"
    #define F(a, b) a ## b + M
    #define M ( 1 )
    #if defined ( _F01_A ) || M << 2 > 1 / 0
    uniform vec4 k = vec4 ( 1 ) , j [ 2 ] ; const struct S { float a , b [ 2 ] ; } t = S ( 1 , float [ ] ( 1 , 2 ) ) ;
    #endif
    layout ( location = 0 ) out vec2 o ; uniform sampler2D s ; precision lowp float ; float g = k . x . x ;
    float f ( in float x , out int ) ; void main ( void ) { const float h = F( 1 , 2 ) ; int n ;
    for ( int i = 0 ; i < 2 ; i ++ ) if ( i > h ) discard ; else do n = j . length ( ) ; while ( false ) ;
    switch ( n ) { case 1 : break ; } o = ( n > 1 ? noise1 ( g ) : f ( 1 , n ) ) . xx * texture2D ( s , gl_TexCoord [ 1 ] . st ) . rg ; }";

/// What a damaged mesh gets put into it.
const MESH_PIECES: &str = "-1 0 3 4 255 5121 5125 65536 4294967295 1e38 -1e38 1e-45 nan null true [] {} [0] \"\" \"MAT4\" \"SCALAR\" / // -9/1/1 \n é ..";
const OBJ: &str = "mtllib m.mtl \n o a \n v 0 0 0 1 0 0 \n v 1 0 0 0 1 0 \n v 0 1 0 0 0 1 \n v 1 1 1 0 0 0 \n vt 0 0 \n vt 1 1 \n vn 0 0 1 \n usemtl a \n
    f 1/1/1 2/2/1 3/1/1 \n g b \n usemtl b \n f -1 -2 -3 -4 \n l 1 2";
const MTL: &str =
    "newmtl a \n Kd 1 0 0 \n d 0.5 \n newmtl b \n map_Kd -s 1 1 1 -o 0 0 0 red.png \n map_d red.png";
const GLTF: &str = r#"{ "asset": { "version": "2.0" } , "scene": 0 , "scenes": [ { "nodes": [ 0 ] } ] ,
    "nodes": [ { "mesh": 0 , "children": [ 1 ] , "scale": [ 1 , 2 , 1 ] } , { "mesh": 0 , "rotation": [ 0 , 1 , 0 , 0 ] } ] ,
    "meshes": [ { "primitives": [ { "attributes": { "POSITION": 0 , "NORMAL": 0 , "TEXCOORD_0": 1 , "COLOR_0": 0 } , "indices": 2 , "mode": 4 , "material": 0 } ] } ] ,
    "materials": [ { "alphaMode": "MASK" , "alphaCutoff": 0.3 , "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 , "texCoord": 0 } } } ] ,
    "textures": [ { "source": 0 } ] , "images": [ { "uri": "red.png" } , { "bufferView": 1 , "mimeType": "image/png" } ] ,
    "accessors": [ { "bufferView": 0 , "componentType": 5126 , "count": 3 , "type": "VEC3" , "min": [ 0 , 0 , 0 ] , "max": [ 1 , 1 , 0 ] } ,
    { "bufferView": 0 , "byteOffset": 4 , "componentType": 5126 , "count": 3 , "type": "VEC2" , "sparse": { "count": 1 ,
    "indices": { "bufferView": 1 , "componentType": 5121 } , "values": { "bufferView": 2 , "byteOffset": 0 } } } ,
    { "bufferView": 1 , "componentType": 5121 , "count": 3 , "type": "SCALAR" } ] ,
    "bufferViews": [ { "buffer": 0 , "byteLength": 36 , "byteStride": 12 } , { "buffer": 0 , "byteOffset": 36 , "byteLength": 3 } ,
    { "buffer": 0 , "byteLength": 8 } ] , "buffers": [ { "uri": "m.bin" , "byteLength": 40 } ] }"#;
/// A blended model with a skin, a morph target and instances. Its buffer is that of `GLTF`.
const POSED_GLTF: &str = r#"{ "asset": { "version": "2.0" } , "skins": [ { "joints": [ 1 , 0 ] , "inverseBindMatrices": 3 } ] ,
    "nodes": [ { "mesh": 0 , "skin": 0 , "weights": [ 0.5 ] } , { "mesh": 0 , "scale": [ -1 , 1 , 1 ] ,
    "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 0 , "ROTATION": 1 } } } } ] ,
    "meshes": [ { "primitives": [ { "attributes": { "POSITION": 0 , "JOINTS_0": 1 , "WEIGHTS_0": 1 , "COLOR_0": 4 , "TEXCOORD_0": 2 } ,
    "targets": [ { "POSITION": 0 } ] , "mode": 5 , "material": 0 } , { "attributes": { "POSITION": 0 , "COLOR_0": 4 } , "material": 1 } ] } ] ,
    "materials": [ { "alphaMode": "BLEND" , "pbrMetallicRoughness": { "baseColorFactor": [ 1 , 1 , 1 , 1 ] , "baseColorTexture": { "index": 0 ,
    "extensions": { "KHR_texture_transform": { "scale": [ 1 , 2 ] , "rotation": 1 } } } } } ,
    { "alphaMode": "MASK" , "alphaCutoff": 0.1 , "extensions": { "KHR_materials_transmission": { "transmissionFactor": 0 } } } ] ,
    "textures": [ { "source": 0 , "sampler": 0 } ] , "samplers": [ { "wrapS": 33648 , "wrapT": 33071 } ] , "images": [ { "uri": "veil.png" } ] ,
    "accessors": [ { "bufferView": 0 , "componentType": 5126 , "count": 3 , "type": "VEC3" } ,
    { "bufferView": 0 , "componentType": 5121 , "count": 3 , "type": "VEC4" } , { "bufferView": 0 , "byteOffset": 4 , "componentType": 5126 , "count": 3 , "type": "VEC2" } ,
    { "componentType": 5126 , "count": 2 , "type": "MAT4" } , { "bufferView": 0 , "byteOffset": 8 , "componentType": 5121 , "count": 3 , "type": "VEC4" } ] ,
    "bufferViews": [ { "buffer": 0 , "byteLength": 36 } ] , "buffers": [ { "uri": "m.bin" , "byteLength": 40 } ] }"#;
const TILES_TEXT: &str = r#"<Group> <Terrain heightmap="h.png" sx=" 1 " sy=" 1 " /> <Terrain heightmap="h.png" tx=" 1 " ty=" 0 " sz=" 1 " surround="none" />
  <Terrain heightmap="h.png" tx=" 1 " tz=" 1 " ry=" 0 " sx=" 1 " /> <Sky /> </Group>"#;
/// Numbers at the limits of a transform, for the scene of tiles.
const NUMBERS: &str = "-1 2 0.5 1.004 90 180 1e-30 1e-7 3e11 -0 1e999";

/// The text `good` with up to three changes. Each change removes, replaces, lengthens or shortens a word, puts one of
/// the `pieces` before a word, or ends the text after a word.
fn damaged(good: &'static str, pieces: &'static str) -> impl Strategy<Value = String> {
    vec((any::<Index>(), any::<Index>(), 0..7), 1..4).prop_map(move |changes| {
        let donors: Vec<_> = pieces.split(' ').chain(good.split(' ')).collect();
        let mut words: Vec<_> = good.split(' ').map(str::to_owned).collect();
        for (at, donor, change) in changes {
            let at = at.index(words.len());
            let piece = *donor.get(&donors);
            let inside = words[at].floor_char_boundary(donor.index(words[at].len() + 1));
            match change {
                0 => words[at].clear(),
                1 | 2 => words[at] = piece.to_owned(),
                3 => words.insert(at, piece.to_owned()),
                4 => words[at].insert_str(inside, piece),
                5 => words[at].truncate(inside),
                _ => words.truncate(at + 1),
            }
        }
        words.join(" ")
    })
}

/// The JSON text `good` with up to three of its values replaced by others, so that it is still JSON.
fn with_other_numbers(good: &'static str) -> impl Strategy<Value = String> {
    vec((any::<Index>(), any::<Index>()), 1..4).prop_map(move |changes| {
        let mut words: Vec<_> = good.split(' ').collect();
        let is_value = |word: &&str| word.parse::<f64>().is_ok() || word.len() > 1 && word.ends_with('"');
        let donors: Vec<_> = MESH_PIECES.split(' ').chain(words.clone()).filter(is_value).collect();
        let places: Vec<_> = (0..words.len()).filter(|&at| is_value(&words[at])).collect();
        for (at, donor) in changes {
            words[*at.get(&places)] = *donor.get(&donors);
        }
        words.join(" ")
    })
}

/// Asserts that the project either loads and can be used, or is refused with an error.
fn exercise(project: &Project) {
    match project.try_load() {
        Ok(scene) => {
            for mesh in scene.models.iter().map(|model| &model.mesh) {
                assert!(mesh.indices.iter().all(|&index| (index as usize) < mesh.positions.len()));
                assert!(
                    [&mesh.positions, &mesh.normals, &mesh.colours]
                        .iter()
                        .all(|list| list.as_flattened().iter().all(|x| x.is_finite()))
                );
                assert!(mesh.normals.len() == mesh.positions.len() && mesh.uvs.len() == mesh.positions.len());
            }
            for shader in scene.terrains.iter().filter_map(|terrain| terrain.material.shader()) {
                for stage in Stage::BOTH {
                    assert!(shader.source(stage, Dialect::Es300).contains("corrie_main();"));
                }
            }
        }
        Err(Error::Input(findings)) => assert!(findings.iter().any(|f| f.severity() == Severity::Error)),
        Err(other) => panic!("{other}"),
    }
}

/// Like [`exercise`], for a glTF file. A load turns a reader's panic into an error, which a browser cannot do.
fn exercise_gltf(bytes: &[u8]) {
    let project = with_mesh(bytes, "");
    exercise(&project);
    assert!(project.findings().iter().all(|finding| !finding.message().ends_with("the file is damaged")));
}

/// A project in which the file `name` has these bytes, beside a material and a scene to link to.
fn with_xml(name: &str, bytes: &[u8]) -> Project {
    let project = Project::new();
    project.write("l.xml", "<Material/>").write("r.xml", "<Group/>").write(name, bytes);
    project
}

/// A project with one `<Model>`, whose mesh has an OBJ material file and a glTF buffer beside it.
fn with_mesh(mesh: &[u8], mtl: &str) -> Project {
    let project = Project::new();
    let corners = [0.0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    project
        .write(SCENE, "<Group><Terrain heightmap='h.png' /><Model mesh='m' /></Group>")
        .write("m", mesh)
        .write("m.mtl", mtl);
    image::RgbaImage::from_pixel(2, 2, [255, 255, 255, 99].into()).save(project.path("veil.png")).unwrap();
    project.write("m.bin", [bytemuck::bytes_of(&corners), &[0, 1, 2, 0]].concat());
    project
}

#[test]
fn the_undamaged_files_load() {
    for (mesh, triangles) in [(OBJ, 3), (GLTF, 2)] {
        assert_eq!(
            with_mesh(mesh.as_bytes(), MTL).assert_clean().load().models[0].mesh.indices.len(),
            triangles * 3
        );
    }
    with_mesh(POSED_GLTF.as_bytes(), "").assert_clean();
    assert_eq!(with_xml(SCENE, TILES_TEXT.as_bytes()).load().landscapes.len(), 1);
    with_xml(MATERIAL, MATERIAL_TEXT.as_bytes()).load();
    with_xml(SCENE, SCENE_TEXT.as_bytes()).load();
    Project::with_shader("", FX, VERTEX, GLSL).load();
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_material_is_refused_or_can_be_saved_to(text in damaged(MATERIAL_TEXT, XML_PIECES), encoding in 0..ENCODINGS) {
        let project = with_xml(MATERIAL, &encode(&text, encoding));
        exercise(&project);
        if let Ok(scene) = project.try_load() {
            let values = [("sunDir", [1.0, 2.0, 3.0, 0.0]), ("texScale", [4.0, 0.0, 0.0, 0.0])];
            edit::save(&scene.terrains[0].material, &values, false).unwrap();
            let saved = project.material();
            prop_assert_eq!(values.map(|(name, _)| (name, saved.value(name))), values);
        }
    }

    #[test]
    fn damaged_scenes(text in damaged(SCENE_TEXT, XML_PIECES)) {
        exercise(&with_xml(SCENE, text.as_bytes()));
    }

    #[test]
    fn damaged_tiles(text in damaged(TILES_TEXT, NUMBERS)) {
        let project = with_xml(SCENE, text.as_bytes());
        if let Ok(scene) = project.try_load().map(|description| crate::Scene::new(description, &mut Default::default())) {
            prop_assert!(scene.bounds().iter().all(|corner| corner.iter().all(|at| at.is_finite())));
        }
    }

    #[test]
    fn damaged_obj(obj in damaged(OBJ, MESH_PIECES), mtl in damaged(MTL, MESH_PIECES)) {
        exercise(&with_mesh(obj.as_bytes(), &mtl));
    }

    #[test]
    fn damaged_gltf(text in with_other_numbers(GLTF), is_binary: bool) {
        let words = [0x4654_6c67, 2, text.len() as u32 + 20, text.len() as u32, 0x4e4f_534a_u32];
        let header = if is_binary { bytemuck::bytes_of(&words) } else { &[] };
        exercise_gltf(&[header, text.as_bytes()].concat());
    }

    #[test]
    fn damaged_posed_gltf(text in with_other_numbers(POSED_GLTF)) {
        exercise_gltf(text.as_bytes());
    }

    #[test]
    fn damaged_packed_gltf(file: Index, changes in vec((0..400usize, any::<u8>()), 1..4)) {
        let mut bytes = file.get(SADDLES).to_vec();
        // The packed data lies at the end.
        for (from_end, byte) in changes {
            *bytes.iter_mut().nth_back(from_end).unwrap() = byte;
        }
        exercise_gltf(&bytes);
    }

    #[test]
    fn damaged_shader_xml(text in damaged(XML_2008, XML_PIECES)) {
        exercise(Project::with_shader("", "", "", "").write(SHADER, text));
    }

    #[test]
    fn damaged_fx(text in damaged(FX, CODE_PIECES)) {
        exercise(&Project::with_shader("", &text, VERTEX, GLSL));
    }

    #[test]
    fn damaged_glsl(vertex in damaged(GLSL, CODE_PIECES), fragment in damaged(GLSL, CODE_PIECES)) {
        exercise(&Project::with_shader("", "", &vertex, &fragment));
    }

    #[test]
    fn random_bytes(bytes in vec(any::<u8>(), 0..40)) {
        let project = Project::with_shader("", "", VERTEX, "void main() {}");
        let errors = project.material().shader().unwrap().explain_link(&String::from_utf8_lossy(&bytes));
        prop_assert!(errors.iter().any(|error| error.severity() == Severity::Error));
        for name in [SHADER, MATERIAL, SCENE] {
            exercise(project.write(name, &bytes));
            FileKind::of(&File::new(&project.path(name))).unwrap();
        }
    }

    #[test]
    fn damaged_dds(size in [0..10u32, 0..10], changes in vec((4..160usize, any::<u8>()), 0..6), is_plain: bool) {
        let format = if is_plain { vec![0x41, 0, 32, 0xff, 0xff00] } else { four_cc(b"DXT5").to_vec() };
        let mut bytes = dds(size, &format, &[0x5a; 200]);
        for (at, byte) in changes {
            bytes[at] = byte;
        }
        if let Ok(image) = Image::decode(Path::new(""), &bytes, crate::assets::image::TextureUsage::Colour) {
            prop_assert_eq!(image.rgba.len(), (image.width * image.height * 4) as usize);
        }
    }
}
