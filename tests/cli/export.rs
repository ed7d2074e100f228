//! `corrie export`. The file is read by the glTF specification alone.

use serde_json::Value;

use crate::project::{Project, SCENE};
use crate::run::assert_red_then_blue;

struct Glb {
    document: Value,
    binary: Vec<u8>,
}

impl Glb {
    fn of(project: &Project, flags: &str) -> Self {
        project.run(&format!("export {flags} -o land.glb")).exits(0);
        let bytes = std::fs::read(project.path("land.glb")).unwrap();
        let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!((&bytes[..4], word(4), word(8)), (&b"glTF"[..], 2, bytes.len()));
        let (text, rest) = bytes[20..].split_at(word(12));
        Self { document: serde_json::from_slice(text).unwrap(), binary: rest[8..].to_vec() }
    }

    fn view(&self, owner: &Value) -> &[u8] {
        let view = &self.document["bufferViews"][owner["bufferView"].as_u64().unwrap() as usize];
        let [start, length] = ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
        &self.binary[start..][..length]
    }

    fn words(&self, pointer: &str) -> &[[u8; 4]] {
        let accessor = self.document["meshes"][0]["primitives"][0].pointer(pointer).unwrap();
        self.view(&self.document["accessors"][accessor.as_u64().unwrap() as usize]).as_chunks().0
    }

    fn floats(&self, attribute: &str) -> Vec<f32> {
        self.words(&format!("/attributes/{attribute}")).iter().map(|&word| f32::from_le_bytes(word)).collect()
    }

    fn texture(&self) -> image::RgbImage {
        image::load_from_memory(self.view(&self.document["images"][0])).unwrap().into_rgb8()
    }
}

#[test]
fn a_ramp_is_two_triangles_that_face_up_under_its_own_colours() {
    let project = Project::ramp();
    let glb = Glb::of(&project, &format!("{SCENE} --error 0.1 --texture-size 600"));
    assert_eq!(glb.words("/indices").len(), 6);
    let [positions, normals, places] = ["POSITION", "NORMAL", "TEXCOORD_0"].map(|name| glb.floats(name));
    for ((position, normal), place) in positions.chunks(3).zip(normals.chunks(3)).zip(places.chunks(2)) {
        let wanted = [place[0] * 100.0, place[0] * 20.0, place[1] * 100.0, -0.196, 0.981, 0.0];
        assert!(
            position.iter().chain(normal).zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 0.01),
            "{position:?} {normal:?}"
        );
    }
    assert_eq!(glb.texture().dimensions(), (600, 600));
    assert_red_then_blue(&glb.texture());
    assert!(glb.document.get("extensionsUsed").is_none());
}

#[test]
fn the_triangles_keep_to_their_count_and_a_missed_error_is_told() {
    let project = Project::ramp();
    let glb = Glb::of(&project, "--triangles 500 --texture-size 16 --bake-light");
    assert!((499..=500).contains(&(glb.words("/indices").len() / 3)));
    assert_eq!(glb.document["extensionsUsed"][0], "KHR_materials_unlit");
    project.run("export --triangles 50 --error 1 --texture-size 1 -o land.glb").exits(0).says(&["too few"]);
    project.run("export -o land.obj").exits(2).says(&[".glb"]);
    project.run("export --error nan -o land.glb").exits(2);
}
