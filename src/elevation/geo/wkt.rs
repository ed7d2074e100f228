//! Well-known text, in its OGC, ESRI and 2019 dialects: `KEYWORD["name", 1.5, CHILD[...]]`.

use super::definition::Definition;
use super::globe::Ellipsoid;
use super::projection::{Parameter, Projection};
use super::system::{Plane, System};

/// How deep brackets may nest. Real systems nest about 8 deep.
const DEEPEST: usize = 32;

// Each list has the keywords that the dialects use for one kind of node.
pub(super) const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
pub(super) const GEOGRAPHIC: &[&str] = &["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS"];
const LOCAL: &[&str] = &["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
const VERTICAL: &[&str] = &["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    /// The node's own text, from its keyword to its closing bracket.
    text: &'a str,
    /// Names, numbers and bare words, in order.
    pub values: Vec<&'a str>,
    pub children: Vec<Node<'a>>,
}

pub(super) fn parse(text: &str) -> Result<System, String> {
    let root = Node::parse(text)?;
    let projected = root.find(PROJECTED);
    let vertical = root.find(VERTICAL);
    let plane = match (projected, root.find(GEOGRAPHIC), root.find(LOCAL)) {
        (Some(map), ..) => {
            let unit = map.axis_unit().unwrap_or(1.0);
            Some(Plane::Projected(unit, projection(map, unit)))
        }
        (_, Some(globe), _) => Some(Plane::Geographic(globe.axis_unit().map_or(1.0, degrees))),
        (_, _, Some(site)) => Some(Plane::Projected(site.axis_unit().unwrap_or(1.0), Projection::default())),
        _ if vertical.is_some() => None,
        _ => return Err("it names no coordinate system".to_owned()),
    };
    let ellipsoid = root.find(&["SPHEROID", "ELLIPSOID"]).and_then(|shape| {
        let radius = Some(shape.number(1)? * shape.unit().unwrap_or(1.0)).filter(|radius| *radius > 0.0)?;
        Some(Ellipsoid::flattened(radius, shape.number(2)?))
    });
    Ok(System {
        plane,
        ellipsoid,
        height_unit: vertical.and_then(Node::axis_unit),
        is_depth: vertical.is_some_and(counts_down),
        unknown_code: None,
        definition: projected.or(root.find(GEOGRAPHIC)).map(definition),
    })
}

/// A system's EPSG code, if it gives one, or else its text.
fn definition(system: &Node) -> Definition {
    let code = match system.child(&["AUTHORITY", "ID"]).map(|authority| &authority.values[..]) {
        Some(["EPSG", code, ..]) => code.parse().ok(),
        _ => None,
    };
    code.map_or_else(|| Definition::Wkt(system.text.to_owned()), Definition::Code)
}

/// Converts an angular unit to degrees. Dialects round a degree's radians differently, so nearly 1 becomes 1.
pub(super) fn degrees(radians: f64) -> f64 {
    let degrees = radians.to_degrees();
    if (degrees - 1.0).abs() > 1e-6 { degrees } else { 1.0 }
}

/// Whether a vertical system measures depths: by an axis that points down, or by ESRI's direction of -1.
fn counts_down(vertical: &Node) -> bool {
    vertical.children.iter().any(|child| {
        let says = |index: usize, word: &str| {
            child.values.get(index).is_some_and(|own| own.eq_ignore_ascii_case(word))
        };
        says(1, "down") || (says(0, "direction") && child.number(1) == Some(-1.0))
    })
}

/// The projection of a projected system, whose unit is `linear_unit` metres.
fn projection(map: &Node, linear_unit: f64) -> Projection {
    let conversion = map.child(&["CONVERSION"]).unwrap_or(map);
    let method = conversion.child(&["PROJECTION", "METHOD"]).and_then(|method| method.values.first());
    // The older dialect has no method for Web Mercator, and tells it by name alone.
    let name = map.values.first().filter(|name| name.contains("Pseudo-Mercator"));
    let mut projection = Projection::named(name.or(method).unwrap_or(&""));
    for node in conversion.children.iter().filter(|node| node.is(&["PARAMETER"])) {
        let name = node.values.first().and_then(|name| Parameter::named(name));
        let Some((parameter, value)) = name.zip(node.number(1)) else { continue };
        let unit = match parameter {
            Parameter::FalseEasting | Parameter::FalseNorthing => node.unit().unwrap_or(linear_unit),
            Parameter::ScaleFactor => 1.0,
            _ => node.unit().map_or(1.0, degrees),
        };
        projection.set(parameter, value * unit);
    }
    projection
}

impl<'a> Node<'a> {
    /// Returns a nameless root that holds all the nodes of `text`. There may be several, since ESRI writes a vertical
    /// system after a comma.
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let mut ancestors = Vec::new();
        let mut node = Self::default();
        let mut rest = text;
        loop {
            rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || ",\0".contains(letter));
            if rest.is_empty() {
                return if ancestors.is_empty() { Ok(node) } else { Err("it is cut short".to_owned()) };
            } else if let Some(quoted) = rest.strip_prefix('"') {
                let (name, after) = quoted.split_once('"').ok_or("a name has no closing quote")?;
                node.values.push(name);
                rest = after;
            } else if let Some(after) = rest.strip_prefix([']', ')']) {
                let mut child =
                    std::mem::replace(&mut node, ancestors.pop().ok_or("a bracket closes nothing")?);
                child.text = &child.text[..child.text.len() - after.len()];
                node.children.push(child);
                rest = after;
            } else {
                let text = rest;
                let (word, after) =
                    rest.split_at(rest.find(['[', '(', ']', ')', ',', '"']).unwrap_or(rest.len()));
                rest = after.strip_prefix(['[', '(']).unwrap_or(after);
                // A word that no bracket follows is a value, not a keyword.
                if rest.len() == after.len() {
                    node.values.push(word.trim());
                } else if ancestors.len() < DEEPEST {
                    ancestors.push(std::mem::replace(
                        &mut node,
                        Self { keyword: word.trim(), text, ..Self::default() },
                    ));
                } else {
                    return Err(format!("its brackets nest past the limit of {DEEPEST}"));
                }
            }
        }
    }

    pub fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first node at any depth that has one of `keywords`.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|child| if child.is(keywords) { Some(child) } else { child.find(keywords) })
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The size of this node's unit, in metres or radians.
    pub fn unit(&self) -> Option<f64> {
        self.child(UNIT)?.number(1).filter(|size| *size > 0.0)
    }

    /// The unit of a system's axes. The 2019 dialect may give the unit within each axis.
    pub fn axis_unit(&self) -> Option<f64> {
        self.unit().or_else(|| self.child(&["AXIS"])?.unit())
    }
}
