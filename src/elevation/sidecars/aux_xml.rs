//! `.aux.xml`, where GDAL, QGIS and ArcGIS keep what a format has no place for.

use roxmltree::{Document, Node};

use crate::elevation::geo::{self, Placement, Reference, System};
use crate::elevation::linear::Linear;

/// Adds what `text` says to `reference`. If any part cannot be read, `reference` is left unchanged.
pub(super) fn read(text: &str, reference: &mut Reference) -> Result<(), String> {
    let document = Document::parse(text.trim_start()).map_err(|error| format!("it is not XML: {error}"))?;
    let root = document.root_element();
    let mut updated = reference.clone();
    let fault = |node: Node, cause: &str| {
        let line = document.text_pos_at(node.range().start).row;
        format!("<{}> in its line {line} {cause}", node.tag_name().name())
    };
    // ArcGIS keeps the system in a block of its own.
    let system = child(root, "SRS").or_else(|| root.descendants().find(|node| node.has_tag_name("WKT")));
    if let Some(node) = system.filter(|node| !content(*node).is_empty()) {
        let system = geo::parse_system(content(node));
        let system = system.map_err(|cause| fault(node, &format!("cannot be read: {cause}")))?;
        // The sidecar may leave the vertical system to the heightmap's own tags.
        let System { height_unit, is_depth, .. } = updated.system;
        updated.system = system.or(System { height_unit, is_depth, ..System::default() });
    }
    if let Some(node) = child(root, "GeoTransform") {
        let numbers: Option<Vec<f64>> =
            content(node).split(',').map(|word| word.trim().parse().ok()).collect();
        let placement = match numbers.as_deref() {
            Some(&[x, xx, xy, y, yx, yy]) => Placement::new([x, y], [xx, yx], [xy, yy]),
            _ => None,
        };
        updated.placement =
            Some(placement.ok_or_else(|| fault(node, "is not six numbers that place a grid"))?);
    }
    let is_first = |node: &Node| node.has_tag_name("PAMRasterBand") && node.attribute("band") == Some("1");
    if let Some(band) = root.children().find(is_first) {
        let number = |name| {
            let parse = |node| {
                content(node).replacen(',', ".", 1).parse().map_err(|_| fault(node, "is not a number"))
            };
            child(band, name).map(parse).transpose()
        };
        updated.void = number("NoDataValue")?.or(updated.void);
        updated.band_unit =
            child(band, "UnitType").map(|unit| content(unit).to_owned()).or(updated.band_unit);
        let factor = number("Scale")?;
        let offset = number("Offset")?;
        updated.calibration = Linear::stated(factor, offset).or(updated.calibration);
    }
    *reference = updated;
    Ok(())
}

fn child<'a, 'b>(parent: Node<'a, 'b>, name: &str) -> Option<Node<'a, 'b>> {
    parent.children().find(|node| node.has_tag_name(name))
}

fn content<'a>(node: Node<'a, '_>) -> &'a str {
    node.text().unwrap_or_default().trim()
}
