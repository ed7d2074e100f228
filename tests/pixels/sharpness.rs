//! How much of a finished picture's detail the ground keeps while the camera moves. The limits are the manual's.

use std::time::Duration;

use corrie::nalgebra::{Point3, Vector3};
use corrie::{Camera, Frame, Offscreen, Picture, Quality, Region, Renderer, Scene, Settings, Stats};

use crate::studio::*;

/// The size for which the qualities' budgets are set. A smaller picture would hardly need one.
const FULL_SIZE: [u32; 2] = [1280, 720];
/// The side in pixels of the squares whose contrast is compared.
const BLOCK: usize = 40;
const AIM: Duration = Duration::from_millis(30);

/// Hills with walls of up to 70 degrees, under a texture that has detail at every scale.
fn gorges() -> (Studio, Scene) {
    let studio = Studio::new([1000.0, 200.0], |u, v| 0.5 + 0.5 * (u * 27.0).sin() * (v * 23.0).cos());
    let ground = "rockMap=builtin:textures/rock.jpg rockData=-999,999,-1,2 rockSize=30 rockGrain=1,12";
    let scene = studio.scene(&format!("{UNLIT} {ground} detailRange=40,40"), "");
    (studio, scene)
}

/// At `height` over the ground, with a heading in degrees.
fn standing(scene: &Scene, [x, z]: [f64; 2], height: f64, heading: f64) -> Camera {
    let eye = Point3::new(x, scene.height_at(x, z).unwrap() + height, z);
    let (sin, cos) = heading.to_radians().sin_cos();
    Camera::look_at(eye, eye + Vector3::new(sin, -0.15, -cos))
}

struct Game<'a> {
    scene: &'a Scene,
    renderer: Renderer,
    target: Offscreen,
}

impl<'a> Game<'a> {
    /// With every cache filled for `start`.
    fn new(studio: &Studio, scene: &'a Scene, quality: Quality, start: Camera) -> Self {
        let renderer = studio.renderer(Settings::default().quality(quality));
        let target = Offscreen::new(studio.context.gl(), FULL_SIZE).unwrap();
        let mut game = Self { scene, renderer, target };
        game.capture(start);
        game
    }

    fn draw(&mut self, frame: Frame) -> Stats {
        self.renderer.draw(self.scene, &frame.target(Some(self.target.framebuffer()))).unwrap()
    }

    fn shoot(&mut self, frame: Frame) -> Picture {
        self.draw(frame);
        self.target.read()
    }

    fn capture(&mut self, camera: Camera) -> Picture {
        self.renderer.capture(self.scene, &frame(camera)).unwrap()
    }
}

fn frame(camera: Camera) -> Frame {
    Frame::new(camera, FULL_SIZE)
}

/// For each block, the sum of the absolute Laplacian of the green channel.
fn contrasts(picture: &Picture) -> Vec<f64> {
    let [width, height] = FULL_SIZE.map(|side| side as usize);
    let green = |x: usize, y: usize| f64::from(picture.rgba()[(y * width + x) * 4 + 1]);
    let mut blocks = vec![0.0; width / BLOCK * (height / BLOCK)];
    for y in 1..height - 1 {
        for x in 1..width - 1 {
            let around = green(x - 1, y) + green(x + 1, y) + green(x, y - 1) + green(x, y + 1);
            blocks[y / BLOCK * (width / BLOCK) + x / BLOCK] += (4.0 * green(x, y) - around).abs();
        }
    }
    blocks
}

fn detail_kept(moving: &Picture, still: &Picture) -> f64 {
    contrasts(moving).iter().sum::<f64>() / contrasts(still).iter().sum::<f64>()
}

/// The share of the blocks that keep less than a fifth of their contrast, as from a page several levels up.
fn foggy_share(moving: &Picture, still: &Picture) -> f64 {
    let wanted = contrasts(still);
    let foggy = contrasts(moving).into_iter().zip(&wanted).filter(|&(got, wanted)| got < wanted / 5.0);
    foggy.count() as f64 / wanted.len() as f64
}

fn difference(a: &Picture, b: &Picture) -> f64 {
    let sum: f64 = a.rgba().iter().zip(b.rgba()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
    sum / a.rgba().len() as f64
}

/// At 30 frames a second: a turn of 180 degrees a second, and a flight at 60 units a second.
fn routes(scene: &Scene) -> [Vec<Camera>; 2] {
    let steps = || (0..24).map(f64::from);
    [
        steps().map(|step| standing(scene, [400.0, 520.0], 2.0, step * 6.0)).collect(),
        steps().map(|step| standing(scene, [380.0 + step * 2.0, 540.0], 10.0, 80.0)).collect(),
    ]
}

#[test]
fn a_turn_and_a_low_flight_keep_their_detail_with_no_patch_of_fog() {
    let (studio, scene) = gorges();
    for (quality, least) in [(Quality::Medium, 0.8), (Quality::Low, 0.7)] {
        for (number, route) in routes(&scene).iter().enumerate() {
            let mut game = Game::new(&studio, &scene, quality, route[0]);
            let pictures: Vec<_> = route.iter().map(|&camera| game.shoot(frame(camera))).collect();
            for (&camera, moving) in route.iter().zip(&pictures).skip(7).step_by(8) {
                let still = game.capture(camera);
                let kept = detail_kept(moving, &still);
                let foggy = foggy_share(moving, &still);
                assert!((least..1.5).contains(&kept) && foggy < 0.01, "{quality:?} {number}: {kept} {foggy}");
            }
        }
    }
}

#[test]
fn frame_times_trade_detail_for_time_and_the_same_calls_give_the_same_pixels() {
    let (studio, scene) = gorges();
    let [turn, _] = routes(&scene);
    let last_picture = |frame_time: Duration| {
        let mut game = Game::new(&studio, &scene, Quality::Medium, turn[0]);
        turn.iter().for_each(|&camera| _ = game.draw(frame(camera).frame_times(AIM, frame_time)));
        game.target.read()
    };
    let [late, on_time, early] = [AIM * 2, AIM, AIM / 2].map(last_picture);
    assert!(detail_kept(&late, &on_time) < 0.95 && detail_kept(&early, &on_time) >= 1.0);
    assert_eq!(last_picture(AIM * 2), late);
}

#[test]
fn after_a_teleport_the_picture_is_sharp_within_ten_frames() {
    let (studio, scene) = gorges();
    let goal = standing(&scene, [750.0, 270.0], 2.0, 200.0);
    for quality in [Quality::Medium, Quality::Low] {
        let mut game = Game::new(&studio, &scene, quality, standing(&scene, [170.0, 820.0], 2.0, 0.0));
        let pictures: Vec<_> = (0..10).map(|_| game.shoot(frame(goal))).collect();
        let still = game.capture(goal);
        let [first, tenth] = [0, 9].map(|number| detail_kept(&pictures[number], &still));
        assert!(first < 0.8 && tenth > 0.9, "{quality:?}: {first} {tenth}");
    }
}

#[test]
fn a_place_that_was_named_in_time_is_sharp_in_its_first_frame() {
    let (studio, scene) = gorges();
    let home = standing(&scene, [170.0, 820.0], 2.0, 0.0);
    let goal = standing(&scene, [750.0, 270.0], 2.0, 200.0);
    let mut game = Game::new(&studio, &scene, Quality::Medium, home);
    let before = game.shoot(frame(home));
    let frames_to_ready = (0..90).position(|_| game.draw(frame(home).get_ready_for(goal)).ready());
    assert!(frames_to_ready.is_some_and(|frames| frames > 0), "{frames_to_ready:?}");
    assert_eq!(game.target.read(), before);
    let kept = detail_kept(&game.shoot(frame(goal)), &game.capture(goal));
    assert!(kept > 0.9, "{kept}");
}

#[test]
fn a_page_that_arrives_in_a_still_view_fades_in() {
    let (studio, scene) = gorges();
    let wide = standing(&scene, [400.0, 520.0], 60.0, 0.0);
    // A longer lens needs finer pages, and moves nothing from one frame to the next.
    let close = frame(wide.with_fov(20.0));
    let mut game = Game::new(&studio, &scene, Quality::Low, wide);
    let pictures: Vec<_> = (0..16).map(|_| game.shoot(close)).collect();
    let green = |picture: &Picture, pixel: usize| i32::from(picture.rgba()[pixel * 4 + 1]);
    let change = |pair: [&Picture; 2], pixel: usize| (green(pair[0], pixel) - green(pair[1], pixel)).abs();
    let whole_change = |pixel: usize| change([&pictures[0], &pictures[15]], pixel);
    let pixels = 0..(FULL_SIZE[0] * FULL_SIZE[1]) as usize;
    let changed: Vec<_> = pixels.filter(|&pixel| whole_change(pixel) > 12).collect();
    // Without a fade, each pixel would make its whole change in one frame.
    let pops = |&&pixel: &&usize| {
        pictures.windows(2).any(|pair| change([&pair[0], &pair[1]], pixel) * 2 > whole_change(pixel))
    };
    let popping = changed.iter().filter(pops).count();
    assert!(changed.len() > 1000 && popping < changed.len() / 20, "{popping} of {}", changed.len());
}

#[test]
fn at_low_a_wide_edit_shows_within_sixty_frames_of_a_walk_with_no_time_to_spare() {
    let studio = Studio::flat(400.0);
    let layers = "grassData=-9,9,-1,1 grassTint=0,1,0 grassSize=1 grassMap=builtin:textures/grass.jpg \
                  pathData=90,99,-1,1 pathTint=1,0,0";
    let scene = studio.scene(&format!("{UNLIT} {layers}"), "");
    let mut painted = scene.clone();
    painted.paint(Region::around(200.0, 200.0, 200.0), Some("path"), |_| 1.0).unwrap();
    let walker = |step: u32| camera([200.0, 30.0, 260.0 - f64::from(step) * 0.01], [200.0, 0.0, 220.0]);
    let mut game = Game::new(&studio, &scene, Quality::Low, walker(0));
    game.scene = &painted;
    (1..=60).for_each(|step| _ = game.draw(frame(walker(step)).frame_times(AIM, AIM * 2)));
    let left = difference(&game.target.read(), &game.capture(walker(60)));
    assert!(left < 0.1, "{left}");
}
