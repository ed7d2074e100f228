//! Faults that show only when a material meets its terrain: layers with no ground, and ground with no layer.

use std::ops::RangeInclusive;

use super::coverage::{GroundPoint, LayerCoverage, Layers};
use crate::assets::Material;
use crate::files::text::Origin;
use crate::world::layers::Band;
use crate::{Diagnostic, Scene, Severity};

/// A layer whose weight stays below this changes no pixel by more than a step or two.
const LEAST_WEIGHT: f32 = 0.01;
/// The land is sampled again at this many points, before a warning says that a layer never shows.
const MORE_POINTS: usize = 1 << 17;
/// Unclaimed ground below this share is not worth a warning.
const LEAST_UNCLAIMED: f32 = 0.001;

/// Warns of layers that never show, and of ground that no layer claims. Only materials that the user can edit are
/// judged. A material with its own shader is not, since that shader may blend layers in another way.
pub fn coverage_findings(scene: &Scene) -> Vec<Diagnostic> {
    findings_of_coverages(scene, &[])
}

/// As [`coverage_findings`], but quicker for the terrains whose `coverages` are at hand.
pub fn findings_of_coverages(scene: &Scene, coverages: &[LayerCoverage]) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    // Tiles that share a material file are judged together, under the first of them.
    for tiles in scene.tiles_by_file() {
        let terrain = tiles[0].terrain;
        let material = &scene.description.terrains[terrain].material;
        let is_judged =
            material.path().is_some() && material.shader().is_none() && !material.layers().is_empty();
        if !is_judged {
            continue;
        }
        let layers = Layers::of(scene, terrain);
        let coverage = match coverages.get(terrain) {
            Some(coverage) => coverage,
            None => &LayerCoverage::new(scene, &tiles),
        };
        findings.extend(findings_of_hidden_layers(material, coverage, &layers));
        findings.extend(unclaimed_ground(material, coverage, &layers));
    }
    findings
}

/// The layers that are meant to show but never do, and the points that show it.
struct HiddenLayers {
    numbers: Vec<usize>,
    coverage: LayerCoverage,
}

impl HiddenLayers {
    /// `None` if a first look finds every layer.
    fn find(coverage: &LayerCoverage, layers: &Layers) -> Option<Self> {
        let bands = &layers.rules.layers.bands;
        let peaks = coverage.shares(layers).peaks;
        let is_suspect = |&layer: &usize| is_meant_to_show(&bands[layer]) && peaks[layer] < LEAST_WEIGHT;
        let mut numbers: Vec<_> = (0..bands.len()).filter(is_suspect).collect();
        if numbers.is_empty() {
            return None;
        }
        let coverage = coverage.refined(MORE_POINTS);
        let peaks = coverage.shares(layers).peaks;
        numbers.retain(|&layer| peaks[layer] < LEAST_WEIGHT);
        Some(Self { numbers, coverage })
    }

    /// Whether a layer lies on slopes of land that is still quite level, as a new map is before it is sculpted.
    fn awaits_slopes(&self, band: &Band) -> bool {
        let [low, high] = self.coverage.heights();
        let [lowest, highest] = band.heights;
        let [flattest, steepest] = band.slopes;
        low == high && (lowest..=highest).contains(&low) && 0.0 < flattest && flattest < steepest.min(1.0)
    }
}

/// The names of the first terrain's layers of which [`coverage_findings`] would say that they never show.
pub(super) fn layers_that_never_show(scene: &Scene) -> Vec<String> {
    let layers = Layers::of(scene, 0);
    let coverage = LayerCoverage::new(scene, &scene.tiles_by_file()[0]);
    let Some(hidden) = HiddenLayers::find(&coverage, &layers) else { return Vec::new() };
    let names = scene.description.terrains[0].material.layers();
    let bands = &layers.rules.layers.bands;
    let numbers = hidden.numbers.iter().filter(|&&layer| !hidden.awaits_slopes(&bands[layer]));
    numbers.map(|&layer| names[layer].clone()).collect()
}

/// A warning for each layer that is meant to show but never does, or a note if the layer only awaits slopes.
fn findings_of_hidden_layers(
    material: &Material,
    coverage: &LayerCoverage,
    layers: &Layers,
) -> Vec<Diagnostic> {
    let Some(hidden) = HiddenLayers::find(coverage, layers) else { return Vec::new() };
    let mut findings = Vec::new();
    for &layer in &hidden.numbers {
        let Some(origin) = origin_of_layer(material, layer) else { continue };
        let name = &material.layers()[layer];
        let band = &layers.rules.layers.bands[layer];
        if hidden.awaits_slopes(band) {
            let message =
                format!("the ground is level, so the layer `{name}` will show once there are slopes");
            findings.push(origin.diagnostic(Severity::Note, message));
        } else {
            let help = why_hidden(name, band, &hidden.coverage);
            findings.push(origin.warning(format!("the layer `{name}` never shows")).with_help(help));
        }
    }
    findings
}

/// A strength of 0 switches a layer off on purpose, and a range whose ends are swapped has a warning of its own.
fn is_meant_to_show(band: &Band) -> bool {
    let [lowest, highest] = band.heights;
    let [flattest, steepest] = band.slopes;
    band.strength > 0.0 && lowest <= highest && flattest <= steepest
}

/// Explains whether a layer misses the ground by its heights or by its slopes, or loses to other layers.
fn why_hidden(name: &str, band: &Band, coverage: &LayerCoverage) -> String {
    let [lowest, highest] = band.heights;
    let [flattest, steepest] = band.slopes;
    let at_its_heights = coverage.points().iter().filter(|point| (lowest..=highest).contains(&point.height));
    let mut slopes = at_its_heights.map(|point| point.slope);
    let Some(ground_slopes) = span(slopes.clone()) else {
        let [low, high] = coverage.heights();
        return format!(
            "it lies at heights {lowest} to {highest}, and the ground at {}",
            rounded(low..=high)
        );
    };
    if slopes.any(|slope| (flattest..=steepest).contains(&slope)) {
        if band.affinity.shore.is_some() || band.affinity.canopy != 0.0 {
            return format!(
                "`{name}Canopy` and `{name}Shore` leave it no ground, or other layers outweigh it; try a greater \
                 `{name}Strength`"
            );
        }
        return format!("other layers outweigh it wherever it lies; try a greater `{name}Strength`");
    }
    format!(
        "it lies on slopes {flattest} to {steepest}, and the ground at its heights has {} (0 is flat, 1 a wall)",
        rounded(ground_slopes)
    )
}

/// A warning about the ground that no layer claims, if there is enough of it. The warning points at the layer that
/// stands in for most of that ground, which is the likeliest layer to widen.
fn unclaimed_ground(material: &Material, coverage: &LayerCoverage, layers: &Layers) -> Option<Diagnostic> {
    let gaps: Vec<&GroundPoint> = coverage.unclaimed(layers).collect();
    let share = gaps.len() as f32 / coverage.points().len() as f32;
    if share < LEAST_UNCLAIMED {
        return None;
    }
    let mut filled = vec![0.0_f32; material.layers().len()];
    for gap in &gaps {
        for (sum, weight) in filled.iter_mut().zip(layers.weights(gap.height, gap.slope)) {
            *sum += weight;
        }
    }
    let stand_in = (0..filled.len()).max_by(|&a, &b| filled[a].total_cmp(&filled[b]))?;
    let heights = rounded(span(gaps.iter().map(|gap| gap.height))?);
    let slopes = rounded(span(gaps.iter().map(|gap| gap.slope))?);
    let name = &material.layers()[stand_in];
    let message = format!("no layer claims {:.1}% of the ground", share * 100.0);
    let help = format!(
        "it lies within heights {heights} and slopes {slopes}, and takes the nearest layer, mostly `{name}`"
    );
    Some(origin_of_layer(material, stand_in)?.warning(message).with_help(help))
}

/// Where a warning about a layer points: at its `Data`, its `Map` or its `Tint`, or else at the start of the file.
fn origin_of_layer(material: &Material, layer: usize) -> Option<Origin> {
    let name = &material.layers()[layer];
    for ending in ["Data", "Map", "Tint"] {
        if let Some(origin) = material.origin(&format!("{name}{ending}")) {
            return Some(origin.clone());
        }
    }
    Some(Origin::new(material.files().first()?, 0))
}

/// From the least of the values to the greatest, if there are any.
fn span(values: impl Iterator<Item = f32> + Clone) -> Option<RangeInclusive<f32>> {
    let least = values.clone().reduce(f32::min)?;
    let greatest = values.reduce(f32::max)?;
    Some(least..=greatest)
}

/// A range as text, with about three significant digits.
fn rounded(range: RangeInclusive<f32>) -> String {
    let (low, high) = range.into_inner();
    let magnitude = low.abs().max(high.abs()).log10().floor();
    let decimals = (2.0 - magnitude).clamp(0.0, 3.0) as usize;
    format!("{low:.decimals$} to {high:.decimals$}")
}
