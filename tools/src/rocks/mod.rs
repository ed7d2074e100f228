//! The outcrop: a mass of jointed bedrock. It is a field of distances, whose surface is meshed finely and then simplified.

mod blocks;
mod finish;
mod isosurface;
mod obj;
#[cfg(test)]
mod tests;

use glam::Vec3;
use meshoptimizer_rs::{Positions, SimplifyOptions, SimplifySettings, Workspace, simplify};

use blocks::Bedrock;
pub use finish::Level;
use isosurface::Surface;
pub use obj::{to_mtl, to_obj};

/// The most triangles of each level of detail, finest first.
const TRIANGLES: [usize; 3] = [700, 200, 60];
/// The repeats of the texture in one height of the outcrop, for each level. From afar a fine texture would blur to
/// plain grey, beside a cliff that shows its joints.
const TEXTURE_REPEATS: [f32; 3] = [0.4, 0.16, 0.09];
/// The distance between the samples of the fine mesh, in the outcrop's heights.
const SAMPLE_SPACING: f32 = 0.04;

/// The levels of detail, finest first. The ground is at y = 0, and the top at about 1.
pub fn outcrop() -> Vec<Level> {
    let rock = Bedrock::new();
    let mut surface = Surface::new(|point| rock.distance(point), blocks::REACH, SAMPLE_SPACING);
    let mut levels = Vec::new();
    for (triangles, texture_repeats) in TRIANGLES.into_iter().zip(TEXTURE_REPEATS) {
        surface = simplified(surface, triangles);
        levels.push(Level::new(&surface, &rock, texture_repeats));
    }
    levels
}

fn simplified(surface: Surface, most_triangles: usize) -> Surface {
    let positions = Vec::from_iter(surface.positions.iter().map(Vec3::to_array));
    let indices = Vec::from_iter(surface.triangles.as_flattened().iter().map(|&corner| corner as u32));
    let settings = SimplifySettings {
        target_index_count: most_triangles * 3,
        target_error: 1.0,
        options: SimplifyOptions::EMPTY,
    };
    let kept = simplify(&indices, Positions::from_packed(&positions), settings, &mut Workspace::default())
        .expect("every index is that of a finite position");
    let triangles = kept.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|at| at as usize));
    Surface { triangles: triangles.collect(), ..surface }
}
