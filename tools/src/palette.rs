//! Reduces a picture with alpha to a palette, which stores it in a third of the bytes or less.
//!
//! After Heckbert, "Color Image Quantization for Frame Buffer Display" (1982), but each box is cut at its mean.

use std::collections::BTreeMap;

use glam::Vec4;

/// Alpha is rounded to this many steps. A cut-out needs only enough to place its edge within a texel.
const ALPHA_STEPS: f32 = 3.0;
/// What an error in a clear texel's colour counts for. The renderer replaces that colour, so they may all share one.
const CLEAR_WEIGHT: f32 = 1e-6;
/// What an error in the colour of an edge's texel counts for.
const EDGE_WEIGHT: f32 = 0.3;

/// A picture whose texels are places in a list of colours.
pub struct Paletted {
    pub colours: Vec<[u8; 4]>,
    pub indices: Vec<u8>,
}

/// One of the picture's distinct colours.
struct Entry {
    colour: [u8; 4],
    weight: f32,
}

/// Colours of one alpha that share a place in the palette.
struct Cluster {
    entries: Vec<Entry>,
    mean: Vec4,
    /// The weighted sum of squared differences from the mean, for each channel.
    error: Vec4,
}

fn as_vector(colour: [u8; 4]) -> Vec4 {
    Vec4::from(colour.map(f32::from))
}

impl Cluster {
    fn new(entries: Vec<Entry>) -> Self {
        let weight: f64 = entries.iter().map(|entry| f64::from(entry.weight)).sum();
        let weighted = entries.iter().map(|entry| (as_vector(entry.colour) * entry.weight).as_dvec4());
        let mean = (weighted.sum::<glam::DVec4>() / weight).as_vec4();
        let squared_error = |entry: &Entry| (as_vector(entry.colour) - mean).powf(2.0) * entry.weight;
        let error = if entries.len() > 1 { entries.iter().map(squared_error).sum() } else { Vec4::ZERO };
        Self { entries, mean, error }
    }

    /// Cuts the cluster across the channel in which it varies most.
    fn split(self) -> [Self; 2] {
        let channel = self.error.max_position();
        let is_low = |entry: &Entry| f32::from(entry.colour[channel]) < self.mean[channel];
        let (low, high) = self.entries.into_iter().partition(is_low);
        [Self::new(low), Self::new(high)]
    }
}

fn with_rounded_alpha([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let step = 255.0 / ALPHA_STEPS;
    [red, green, blue, ((f32::from(alpha) / step).round() * step) as u8]
}

/// Reduces `texels` to at most `count` colours, which is from 4 to 256. Clear and opaque texels stay exactly so.
pub fn reduce(texels: &[[u8; 4]], count: usize) -> Paletted {
    let mut by_alpha = BTreeMap::<u8, BTreeMap<[u8; 4], f32>>::new();
    for colour in texels.iter().copied().map(with_rounded_alpha) {
        *by_alpha.entry(colour[3]).or_default().entry(colour).or_default() += match colour[3] {
            0 => CLEAR_WEIGHT,
            u8::MAX => 1.0,
            _ => EDGE_WEIGHT,
        };
    }
    let mut clusters = Vec::new();
    for weights in by_alpha.into_values() {
        let entries = weights.into_iter().map(|(colour, weight)| Entry { colour, weight });
        clusters.push(Cluster::new(entries.collect()));
    }
    while clusters.len() < count {
        clusters.sort_by(|a, b| a.error.element_sum().total_cmp(&b.error.element_sum()));
        let Some(worst) = clusters.pop_if(|cluster| cluster.error != Vec4::ZERO) else { break };
        clusters.extend(worst.split());
    }

    let mut index_of = BTreeMap::new();
    for (cluster, index) in clusters.iter().zip(0..=u8::MAX) {
        index_of.extend(cluster.entries.iter().map(|entry| (entry.colour, index)));
    }
    Paletted {
        colours: clusters
            .iter()
            .map(|cluster| cluster.mean.round().to_array().map(|value| value as u8))
            .collect(),
        indices: texels.iter().map(|&texel| index_of[&with_rounded_alpha(texel)]).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_is_cut_into_even_steps_and_keeps_its_alpha() {
        let ramp = (0..=255).map(|grey| [grey, grey, grey, 255]);
        let texels: Vec<_> = ramp.chain([[9, 9, 9, 0]]).collect();
        let paletted = reduce(&texels, 17);
        for (texel, &index) in texels.iter().zip(&paletted.indices) {
            let colour = paletted.colours[usize::from(index)];
            // Sixteen steps over 256 levels are each 16 wide.
            assert!(colour[0].abs_diff(texel[0]) <= 8, "{texel:?} became {colour:?}");
            assert_eq!(colour[3], texel[3]);
        }
    }
}
