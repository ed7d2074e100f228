//! What a frame of the demo costs while one uniform changes in every frame, against a still one.
//!
//! `cargo bench --bench retint`, or with uniforms of your own choice: `cargo bench --bench retint -- rockSize`

mod spells;

use corrie::platform::{Api, Headless};
use corrie::{Error, Part, Scene};

const TERRAIN: Part = Part::Terrain(0);
const USUAL: [&str; 3] = ["sunDir", "grassTint", "grassData"];

fn main() -> Result<(), Error> {
    let context = Headless::new(Api::Auto)?;
    let mut bench = spells::Bench::new(&context, Scene::demo()?)?;
    let asked: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    spells::print_head("Uniform");
    for name in if asked.is_empty() { USUAL.map(String::from).to_vec() } else { asked } {
        let [a, b, c, d] = bench.scene.uniform(TERRAIN, &name).unwrap_or_default();
        // It swings by a third of its value, as on a slider.
        bench.print_row(&format!("`{name}`"), |scene, angle| {
            let swing = angle.sin() / 3.0;
            scene.set_uniform(TERRAIN, &name, [a * (1.0 + swing), b * (1.0 - swing), c, d])
        })?;
    }
    Ok(())
}
