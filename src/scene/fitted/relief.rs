//! The look of a map: a colour for each height, and hill shading from the north-west.

use super::ground::OVERRIDING_STRENGTH;
use super::land::Land;
use super::writer::Writer;

/// The colours of land, from the lowest ground to the highest.
pub(super) const LAND: [[f64; 3]; 7] = [
    [0.33, 0.56, 0.40],
    [0.52, 0.70, 0.44],
    [0.77, 0.82, 0.53],
    [0.93, 0.85, 0.58],
    [0.85, 0.67, 0.45],
    [0.76, 0.60, 0.50],
    [0.97, 0.95, 0.93],
];
/// The colours of a sea bed, from the deepest ground to the shallowest.
pub(super) const SEA_BED: [[f64; 3]; 7] = [
    [0.16, 0.20, 0.48],
    [0.17, 0.32, 0.63],
    [0.20, 0.47, 0.75],
    [0.29, 0.62, 0.81],
    [0.46, 0.76, 0.84],
    [0.67, 0.87, 0.86],
    [0.89, 0.95, 0.87],
];

/// This share of the ground lies past each end of the colour scale, so that a few extreme samples do not take up most
/// of the colours.
const OUTLIERS: f64 = 0.004;
/// The least difference in height between two colours, in metres. Level land would otherwise have bands of no width.
const THINNEST_BAND: f64 = 0.01;
/// A band's reach is multiplied by this factor. A band has no weight at its very end, so the lowest and the highest
/// band have to reach a little past the last sample.
const OVERSHOOT: f64 = 1.01;

/// A terrain's material with one band of heights for each of `colours`, which are in rising order.
pub(super) fn material(land: &Land, colours: &[[f64; 3]]) -> String {
    let mut xml = Writer::default();
    xml.comment("Hill shading: the direction in which light travels, and its strength")
        .flag("_F02_AmbientLight")
        .set("sunDir", &[0.75, -0.6, 0.2])
        .set("sunColor", &[0.78, 0.76, 0.72])
        .set("ambientColor", &[0.94, 0.98, 1.1])
        .set("ambient", &[0.42])
        .set("occlusionStrength", &[0.4])
        .comment("A colour for each height. Data: a and b are the heights at which it has faded out.")
        .flag("_F01_TentWeights");
    let low = land.height(OUTLIERS);
    let high = land.height(1.0 - OUTLIERS);
    // The lowest band reaches down to the sea, or else to the deepest ground.
    let mut lowest = land.deepest;
    if let Some(level) = land.sea_level
        && level < low
    {
        xml.set("seabedData", &[2.0 * land.deepest - level - 1.0, level, 0.0, 0.0]);
        xml.set("seabedTint", &[0.42, 0.64, 0.84]).set("seabedStrength", &[OVERRIDING_STRENGTH]);
        lowest = level;
    }
    let step = ((high - low) / (colours.len() - 1) as f64).max(THINNEST_BAND);
    for (index, colour) in colours.iter().enumerate() {
        let middle = low + step * index as f64;
        // A band fades out at its neighbours' middles. The lowest and the highest band also take in the outliers.
        let reach_down = if index == 0 { step.max(low - lowest) * OVERSHOOT } else { step };
        let reach_up = if index == 0 {
            step
        } else if index + 1 == colours.len() {
            step.max(land.height(1.0) - middle) * OVERSHOOT
        } else {
            step * OVERSHOOT
        };
        let number = index + 1;
        xml.set(&format!("band{number}Data"), &[middle - reach_down, middle + reach_up, 0.0, 0.0])
            .set(&format!("band{number}Tint"), colour);
    }
    xml.finish()
}
