//! Whether a change costs what it touches: the same change in a small scene and in a large one.
//!
//! `GALLIUM_NOOP=1 cargo bench --bench change_cost`. With that variable Mesa draws nothing, so the times are the
//! processor's alone. Each is of one change and the frame after it.

use std::collections::HashMap;
use std::fmt::Write;
use std::time::Instant;

use corrie::nalgebra::Point3;
use corrie::platform::{Api, Headless};
use corrie::{Camera, Error, Frame, Loader, Offscreen, Part, Region, Renderer, Scene, Settings};

const SIZE: [u32; 2] = [480, 270];
/// The small and the large scene take turns, so that a drift in the machine's speed touches both.
const ROUNDS: usize = 5;
const FRAMES: usize = 60;
/// The width of every land, in metres.
const WIDTH: f64 = 4096.0;
/// The width of a dab, in metres or in samples.
const DAB: f64 = 24.0;

/// Makes a change. The sign alternates, so that the scene stays about the same.
type Change = Box<dyn Fn(&mut Scene, f64) -> Result<(), Error>>;

struct Case {
    scene: Scene,
    camera: Camera,
    change: Change,
}

/// Gentle hills, in metres.
fn hills(x: f64, z: f64) -> f32 {
    (100.0 + 30.0 * (x / 170.0).sin() * (z / 230.0).cos()) as f32
}

/// A scene file on the hills, with `side` samples a side that lie `cell` apart.
fn on_hills(nodes: &str, side: usize, cell: f64) -> Result<Scene, Error> {
    let height = |at: usize| hills((at % side) as f64 * cell, (at / side) as f64 * cell);
    let heights: Vec<_> = (0..side * side).map(height).collect();
    let text = format!(r#"<Group><Terrain material="builtin:terrain.material.xml" />{nodes}</Group>"#);
    let mut loader = Loader::new();
    loader.source(HashMap::from([("scene.xml", text)]));
    loader.open_on_heights("scene.xml", &heights, side, [cell; 2])
}

/// A camera that looks down on the point at this x and z, and sees some 150 metres around it.
fn looking_at(middle: f64) -> Camera {
    Camera::look_at(Point3::new(middle, 260.0, middle + 80.0), Point3::new(middle, 100.0, middle))
}

fn dab(middle: f64) -> Change {
    Box::new(move |scene, sign| {
        scene.edit_heights(Region::around(middle, middle, DAB / 2.0), |point| point.y + sign)
    })
}

/// Trees stand 10 metres apart in a square around the dab, so both forests are alike where the camera looks.
fn placed_trees(count: usize) -> Result<Case, Error> {
    let middle = WIDTH / 2.0;
    let in_a_row = count.isqrt();
    let place = |step: usize| middle + (step as f64 - in_a_row as f64 / 2.0) * 10.0;
    let mut nodes = String::from("<Forest>");
    for tree in 0..count {
        let _ = write!(nodes, r#"<Tree tx="{}" tz="{}" />"#, place(tree % in_a_row), place(tree / in_a_row));
    }
    let scene = on_hills(&(nodes + "</Forest>"), 1025, WIDTH / 1024.0)?;
    Ok(Case { scene, camera: looking_at(middle), change: dab(middle) })
}

fn tiles(in_a_row: usize) -> Result<Case, Error> {
    let side = WIDTH / in_a_row as f64;
    let mut text = String::from("<Group><Sky />");
    for tile in 0..in_a_row * in_a_row {
        let [x, z] = [tile % in_a_row, tile / in_a_row].map(|step| step as f64 * side);
        let _ = write!(
            text,
            r#"<Terrain heightmap="flat.pgm" material="builtin:terrain.material.xml" tx="{x}" tz="{z}"
                sx="{side}" sy="100" sz="{side}" />"#
        );
    }
    let flat = format!("P2 34 34 65535\n{}", "65535 ".repeat(34 * 34));
    let mut loader = Loader::new();
    loader.source(HashMap::from([("scene.xml", text + "</Group>"), ("flat.pgm", flat)]));
    let change: Change = Box::new(|scene, sign| {
        scene.set_uniform(Part::Sky, "haze", [0.5 + sign as f32 / 4.0, 0.0, 0.0, 0.0])
    });
    Ok(Case { scene: loader.open("scene.xml")?, camera: looking_at(WIDTH / 2.0), change })
}

/// The samples lie a metre apart in both maps, so that the dab has as many in each.
fn map(side: usize) -> Result<Case, Error> {
    Ok(Case { scene: on_hills("", side, 1.0)?, camera: looking_at(512.0), change: dab(512.0) })
}

/// The median time of a change and its frame in each of two cases, in milliseconds.
fn compare(context: &Headless, mut cases: [Case; 2]) -> Result<[f64; 2], Error> {
    let target = Offscreen::new(context.gl(), SIZE)?;
    let renderer = || Renderer::new(context.gl(), Settings::default());
    let mut renderers = [renderer()?, renderer()?];
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for ((case, renderer), times) in cases.iter_mut().zip(&mut renderers).zip(&mut times) {
            let frame = Frame::new(case.camera, SIZE).target(Some(target.framebuffer()));
            while !renderer.draw(&case.scene, &frame)?.settled() {}
            for number in 0..FRAMES {
                let start = Instant::now();
                (case.change)(&mut case.scene, if number % 2 == 0 { 1.0 } else { -1.0 })?;
                renderer.draw(&case.scene, &frame)?;
                target.finish();
                times.push(start.elapsed().as_secs_f64() * 1000.0);
            }
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

fn main() -> Result<(), Error> {
    let context = Headless::new(Api::Auto)?;
    println!("| Change | Scenes | Small | Large | Ratio |\n|---|---|---|---|---|");
    let print_row = |change: &str, scenes: &str, cases: [Case; 2]| {
        let [small, large] = compare(&context, cases)?;
        println!("| {change} | {scenes} | {small:.2} ms | {large:.2} ms | {:.2} |", large / small);
        Ok::<_, Error>(())
    };
    // A scene file may have 100,000 nodes in all.
    print_row(
        "Heights, 24 m wide",
        "1,000 and 99,990 `Tree` nodes",
        [placed_trees(1000)?, placed_trees(99_990)?],
    )?;
    print_row("The sky's `haze`", "4 and 1,024 tiles", [tiles(2)?, tiles(32)?])?;
    print_row("Heights, 24 samples wide", "Maps of 1025 and 16385", [map(1025)?, map(16385)?])
}
