//! Says which channel of a splat map paints which layer, where the material's file does not list them in that order.

use std::sync::Arc;

use super::Material;
use crate::files::report::Report;

const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];

pub(super) fn note(material: &Material, splat_maps: &[&str], report: &mut Report) {
    if material.shader().is_some() {
        return;
    }
    let place_in_files = |layer: &&String| {
        let origin = material.origin(&format!("{layer}Map")).or(material.origin(&format!("{layer}Data")))?;
        Some((material.files().iter().position(|file| Arc::ptr_eq(file, &origin.text)), origin.offset))
    };
    let layers: Vec<_> = material.layers().iter().collect();
    let mut as_written = layers.clone();
    as_written.sort_by_key(place_in_files);
    let groups = layers.chunks(CHANNELS.len()).zip(as_written.chunks(CHANNELS.len()));
    for (sampler, (painted, written)) in splat_maps.iter().zip(groups) {
        if let Some(origin) = material.own_origin(sampler)
            && painted != written
        {
            let pairs =
                CHANNELS.iter().zip(painted).map(|(channel, layer)| format!("{channel} paints `{layer}`"));
            let message = format!("in `{sampler}`, {}", Vec::from_iter(pairs).join(", "));
            let help = "layers named dirt, grass, rock and snow come first, in that order; the others follow as written";
            report.note_with_help(origin, message, help);
        }
    }
}
