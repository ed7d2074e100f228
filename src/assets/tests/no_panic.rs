//! No input panics a reader. Each case damages a good file with pieces of its own language, which gets
//! further into a reader than random bytes do.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::images::{dds, four_cc};
use super::shader_files::{SHADER, VERTEX, XML_2008};
use super::{ENCODINGS, MATERIAL, Project, SCENE, encode, seeded};
use crate::assets::shader::{Dialect, Stage};
use crate::assets::{FileKind, Image, edit};
use crate::error::{Error, Severity};

const XML_PIECES: &str =
    "< > /> </ <!-- --> <![CDATA[ ]]> <? ?> <! & &#0; &lt; ' \" = : xmlns='' é \u{feff} \r <_> </_> 1e999 ..";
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

/// `good` with up to three of its words replaced, cut, joined or given a neighbour, or cut off there.
fn damaged(good: &'static str, pieces: &'static str) -> impl Strategy<Value = String> {
    vec((any::<Index>(), any::<Index>(), 0..7), 1..4).prop_map(move |changes| {
        let donors: Vec<_> = pieces.split(' ').chain(good.split(' ')).collect();
        let mut words: Vec<_> = good.split(' ').map(str::to_owned).collect();
        for (at, donor, change) in changes {
            let (at, piece) = (at.index(words.len()), *donor.get(&donors));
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

/// The project either loads and can be used, or is refused with an error.
fn exercise(project: &Project) {
    match project.try_load() {
        Ok(scene) => {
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

fn with_xml(name: &str, bytes: &[u8]) -> Project {
    let project = Project::new();
    project.write("l.xml", "<Material/>").write("r.xml", "<Group/>").write(name, bytes);
    project
}

#[test]
fn the_undamaged_files_load() {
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
            FileKind::of(&crate::assets::File::new(&project.path(name))).unwrap();
        }
    }

    #[test]
    fn damaged_dds(size in [0..10u32, 0..10], changes in vec((4..160usize, any::<u8>()), 0..6), is_plain: bool) {
        let format = if is_plain { vec![0x41, 0, 32, 0xff, 0xff00] } else { four_cc(b"DXT5").to_vec() };
        let mut bytes = dds(size, &format, &[0x5a; 200]);
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        if let Ok(image) = Image::decode(Path::new(""), &bytes, crate::assets::image::Meaning::Colour) {
            prop_assert_eq!(image.rgba.len(), (image.width * image.height * 4) as usize);
        }
    }
}
