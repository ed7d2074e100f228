//! The scene that a bare heightmap gets.

use std::sync::Arc;

use crate::assets::heightmap::{Facts, Heightmap, Options};
use crate::world::heightfield::Heightfield;

/// The name and text of a scene file, then of the materials that it names.
pub(crate) fn documents(
    heightmap_name: &str,
    heightmap: &Heightmap,
    options: &Options,
) -> Vec<(String, String)> {
    let (facts, [low, high]) = (&heightmap.facts, heightmap.range);
    let [cell_x, cell_z] = facts.cell_size_m.unwrap_or([4.0; 2]);
    let (sx, sz) = (cell_x * (facts.width - 1) as f64, cell_z * (facts.height - 1) as f64);
    let [ty, sy] = if facts.in_metres {
        [low, high - low].map(|height| height * facts.metres_per_unit)
    } else {
        [0.0, sx.max(sz) / 5.0]
    };
    let options: String =
        options.attributes().iter().map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
    let scene = format!(
        r#"<Group>
  <Terrain heightmap="{}"{options} material="builtin:terrain.material.xml" ty="{ty}" sx="{sx}" sy="{sy}" sz="{sz}" />
  <Sky />
</Group>
"#,
        escaped(heightmap_name)
    );
    vec![("landscape.scene.xml".to_owned(), scene)]
}

/// As the value of an attribute.
pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// World heights in memory, as if a file had held them in metres.
pub(super) fn heightmap_of(
    heights: &[f32],
    columns: usize,
    cell_size: [f64; 2],
) -> Result<Heightmap, String> {
    let rows = heights.len().checked_div(columns).unwrap_or(0);
    if rows * columns != heights.len() || [columns, rows].iter().any(|side| !(2..=16385).contains(side)) {
        return Err(format!(
            "{} heights in rows of {columns} make no grid with sides of 2 to 16385",
            heights.len()
        ));
    }
    if let Some(at) = heights.iter().position(|height| !height.is_finite()) {
        return Err(format!("height {at} is {}", heights[at]));
    }
    if !cell_size.iter().all(|size| size.is_finite() && *size > 0.0) {
        return Err(format!("the cell size {cell_size:?} is not above 0"));
    }
    let values = || heights.iter().map(|&height| f64::from(height));
    let (min, max) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
    let span = if max > min { max - min } else { 1.0 };
    let unit = values().map(|height| ((height - min) / span) as f32).collect();
    let facts = Facts {
        width: columns,
        height: rows,
        min,
        max,
        mean: values().sum::<f64>() / heights.len() as f64,
        top_left: values().next(),
        nodata_count: 0,
        cell_size_m: Some(cell_size),
        format: "heights in memory".to_owned(),
        in_metres: true,
        metres_per_unit: 1.0,
    };
    let field = Heightfield { columns, rows, heights: unit, normals: None, padded: false };
    Ok(Heightmap { field: Arc::new(field), facts, range: [min, min + span], notes: Vec::new() })
}
