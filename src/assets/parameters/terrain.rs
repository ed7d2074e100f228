//! Parameters of the terrain as a whole.

use super::{Declaration, direction, numbers, range};

pub(crate) static TERRAIN: Declaration = Declaration {
    name: "Terrain",
    uniforms: &[
        direction("sunDir", [1.0, -1.0, 0.0], "The direction in which sunlight travels."),
        numbers(
            "texScale",
            [5.0],
            &[range("repeats", 0.01, 4096.0)],
            "How often textures repeat across the terrain.",
        ),
        numbers(
            "mapStrength",
            [1.0; 4],
            &[
                range("grass", 0.0, 100.0),
                range("dirt", 0.0, 100.0),
                range("rock", 0.0, 100.0),
                range("snow", 0.0, 100.0),
            ],
            "Multiplies the weights of the four classic layers.",
        ),
    ],
    samplers: &[],
    flags: &[],
};
