//! What the nodes of one scene share. These count; none looks at a clock.

use std::collections::HashMap;

use crate::platform::{Api, Headless};
use crate::{Loader, Quality, Renderer, Settings};

const GROUND: &str = "<Material>
    <Sampler name='grassMap' map='red.ppm'/><Uniform name='shadowStrength' a='1'/><Uniform name='treeShadowRange' a='50'/>
</Material>";

/// The kind of everything costly that is made for a row of `count` tiles with as many forests. Each node has a
/// material file of its own.
fn made_for(context: &Headless, count: usize) -> Vec<&'static str> {
    let mut files = HashMap::from([
        ("h.pgm".to_owned(), "P2 2 2 255 0 0 0 0".to_owned()),
        ("red.ppm".to_owned(), "P3 1 1 255 255 0 0".to_owned()),
    ]);
    let mut nodes = String::new();
    for at in 0..count {
        let wood = format!(
            "<Material><Sampler name='treeMap' map='red.ppm'/><Uniform name='seed' a='{at}'/></Material>"
        );
        files.extend([(format!("ground{at}.xml"), GROUND.to_owned()), (format!("wood{at}.xml"), wood)]);
        nodes += &format!(
            "<Terrain heightmap='h.pgm' material='ground{at}.xml' tx='{}' sx='40' sz='40'/>",
            at * 40
        );
        nodes += &format!("<Forest material='wood{at}.xml'/>");
    }
    files.insert("a.xml".to_owned(), format!("<Group>{nodes}</Group>"));
    let scene = Loader::new().source(files).open("a.xml").unwrap();
    let mut renderer = Renderer::new(context.gl(), Settings::default().quality(Quality::Low)).unwrap();
    renderer.prepare(&scene).unwrap();
    std::mem::take(&mut renderer.states.resources.made)
}

#[test]
fn more_tiles_and_forests_of_one_look_need_only_their_own_trees() {
    let context = Headless::new(Api::Auto).unwrap();
    let mut many = made_for(&context, 12);
    assert_eq!(many.extract_if(.., |made| *made == "forest").count(), 12);
    let mut one = made_for(&context, 1);
    one.retain(|made| *made != "forest");
    assert!(one.contains(&"impostors") && one.contains(&"silhouette"), "{one:?}");
    assert_eq!(many, one);
}
