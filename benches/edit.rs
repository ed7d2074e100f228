//! What a frame of the demo costs while 64 x 64 samples in front of the camera are edited in every frame, against
//! a still one.
//!
//! `cargo bench --bench edit`

mod spells;

use std::collections::HashMap;

use corrie::nalgebra::Point3;
use corrie::platform::{Api, Headless};
use corrie::{Error, Loader, Region, Scene};

const SIDES: [usize; 2] = [1025, 8193];
const EDITED_SIDE: f64 = 64.0;
/// In metres a frame, at the middle of the edit.
const FASTEST_RISE: f64 = 0.1;
const SCENE: &str = r#"<Group>
  <Terrain material="builtin:terrain.material.xml" />
  <Sky material="builtin:sky.material.xml" />
  <Water material="builtin:water.material.xml" ty="100" />
  <GroundCover material="builtin:meadow.material.xml" layer="grass" />
  <GroundCover material="builtin:boulders.material.xml" layer="scree" />
  <GroundCover material="builtin:boulders.material.xml" layer="sand" />
  <Forest material="builtin:spruces.material.xml" />
  <Forest material="builtin:birches.material.xml" mesh="builtin:meshes/birch.obj" />
  <Camera tx="563" ty="103.4" tz="3260" rx="1" ry="-48" />
</Group>"#;

/// The demo without its tarn, on its heights resampled to `side` samples.
fn demo(side: usize) -> Result<(Scene, f64), Error> {
    let demo = Scene::demo()?;
    let cell = demo.bounds()[1].x / (side - 1) as f64;
    let height = |at: usize| {
        demo.height_at((at % side) as f64 * cell, (at / side) as f64 * cell).unwrap_or(0.0) as f32
    };
    let heights: Vec<_> = (0..side * side).map(height).collect();
    let mut loader = Loader::new();
    loader.source(HashMap::from([("scene.xml", SCENE)]));
    Ok((loader.open_on_heights("scene.xml", &heights, side, [cell; 2])?, cell))
}

fn main() -> Result<(), Error> {
    let context = Headless::new(Api::Auto)?;
    spells::print_head("Edit");
    for side in SIDES {
        let (scene, cell) = demo(side)?;
        let radius = (EDITED_SIDE - 0.5) / 2.0 * cell;
        let centre = scene.camera().eye() + scene.camera().forward() * radius * 1.2;
        let (region, mut bench) =
            (Region::around(centre.x, centre.z, radius), spells::Bench::new(&context, scene)?);
        let hill = |point: Point3<f64>| (1.0 - (point - centre).xz().amax() / radius).max(0.0);
        bench.print_row(&format!("Heights, {side} a side"), |scene, angle| {
            scene.edit_heights(region, |point| point.y + hill(point) * FASTEST_RISE * f64::from(angle.cos()))
        })?;
        bench.print_row(&format!("Paint, {side} a side"), |scene, angle| {
            scene.paint(region, Some(if angle.sin() > 0.0 { "dirt" } else { "grass" }), |point| {
                hill(point) as f32 * 0.05
            })
        })?;
    }
    Ok(())
}
