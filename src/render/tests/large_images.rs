//! A scene that keeps its pictures small must look like one that keeps them whole.

use std::fs;

use image::{RgbImage, RgbaImage};
use tempfile::TempDir;

use crate::assets::{Cache, Loader};
use crate::platform::{Api, Headless};
use crate::{Camera, Frame, Part, Picture, Quality, Renderer, Scene, Settings, Severity};

const PLAIN_MAPS: &str = "<Sampler name='aMap' map='odd.bmp'/><Sampler name='aNormalMap' map='even.bmp'/>\
    <Sampler name='colorMap' map='veil.png'/>";
const PACKED_MAPS: &str = "<Sampler name='aMap' map='even.bmp'/><Sampler name='aHeightMap' map='even.bmp'/>\
    <Sampler name='aAOMap' map='even.bmp'/><Sampler name='aNormalMap' map='even.bmp'/>";

/// A terrain with these samplers, and pictures whose texels all differ from their neighbours.
struct Land {
    folder: TempDir,
    context: Headless,
}

impl Land {
    fn with(samplers: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let path = |name: &str| folder.path().join(name);
        let grain = |x: u32, y: u32| [x * x * 7 + y * 31, x * 53 + y * y * 3, x * y].map(|level| level as u8);
        RgbImage::from_fn(256, 256, |x, y| grain(x, y).into()).save(path("even.bmp")).unwrap();
        RgbImage::from_fn(257, 130, |x, y| grain(x, y).into()).save(path("odd.bmp")).unwrap();
        let veil = |x, y| [200, 0, 0, grain(x, y)[0] / 2].into();
        RgbaImage::from_fn(256, 256, veil).save(path("veil.png")).unwrap();
        fs::write(path("h.pgm"), "P2 2 2 255 1 2 3 4").unwrap();
        fs::write(path("s.xml"), "<Terrain heightmap='h.pgm' material='m.xml' sx='10' sz='10'/>").unwrap();
        let layer = "<Uniform name='aData' a='-9' b='9' c='-1' d='2'/><Uniform name='aSize' a='10'/>";
        fs::write(path("m.xml"), format!("<Material>{layer}{samplers}</Material>")).unwrap();
        Self { folder, context: Headless::new(Api::Auto).unwrap() }
    }

    fn scene(&self, kept_bytes: usize) -> Scene {
        let path = self.folder.path().join("s.xml");
        let description = Loader::new(&mut Cache::default()).with_kept_bytes(kept_bytes).load_scene(&path);
        Scene::new(description.unwrap(), &mut Default::default())
    }

    fn renderer(&self) -> Renderer {
        Renderer::new(self.context.gl(), Settings::default().quality(Quality::Exact)).unwrap()
    }
}

fn close_up(renderer: &mut Renderer, scene: &Scene) -> Picture {
    let camera = Camera::look_at([5.0, 1.0, 6.0].into(), [5.0, 0.0, 5.0].into());
    renderer.capture(scene, &Frame::new(camera, [64, 48])).unwrap()
}

#[test]
fn a_close_up_is_the_same_whatever_the_scene_keeps() {
    for samplers in [PLAIN_MAPS, PACKED_MAPS] {
        let land = Land::with(samplers);
        let mut renderer = land.renderer();
        let wanted = close_up(&mut renderer, &land.scene(usize::MAX));
        assert!(!renderer.states.resources.made.contains(&"finer images"));
        assert!(close_up(&mut renderer, &land.scene(0)) == wanted, "{samplers}");
        assert!(renderer.states.resources.made.contains(&"finer images"));
    }
}

#[test]
fn a_slider_needs_no_file_and_a_renderer_that_lacks_one_says_so() {
    let land = Land::with(PACKED_MAPS);
    let mut small = land.scene(0);
    let mut whole = land.scene(usize::MAX);
    let mut renderer = land.renderer();
    renderer.prepare(&small).unwrap();
    fs::remove_file(land.folder.path().join("even.bmp")).unwrap();
    for scene in [&mut small, &mut whole] {
        scene.set_uniform(Part::Terrain(0), "aAO", [0.3, 0.0, 0.0, 0.0]).unwrap();
        scene.set_uniform(Part::Terrain(0), "aFlipGreen", [1.0, 0.0, 0.0, 0.0]).unwrap();
    }
    let after_sliders = close_up(&mut renderer, &small);
    assert_eq!(renderer.notes(), []);
    let wanted = close_up(&mut renderer, &whole);
    assert!(after_sliders == wanted);

    assert!(close_up(&mut renderer, &small) != wanted);
    let [warning] = renderer.notes() else { panic!("{:?}", renderer.notes()) };
    assert!(warning.severity() == Severity::Warning && warning.file().ends_with("even.bmp"), "{warning}");
}
