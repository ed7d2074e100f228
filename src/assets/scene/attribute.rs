//! Declares the attributes of nodes: the means to do so, and the attributes that several kinds share.

use crate::files::number::parse_number;
use crate::files::report::Report;
use crate::files::xml::Element;

#[derive(Debug, Clone, Copy)]
pub(crate) struct AttributeDeclaration {
    pub name: &'static str,
    /// The default as it would be written in a file. It is empty where there is none.
    pub default: &'static str,
    pub purpose: Purpose,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Used {
        #[cfg_attr(not(test), expect(dead_code, reason = "only the reference page shows it"))]
        meaning: &'static str,
    },
    /// The attribute is one of Horde3D's, and is accepted though it has no effect here.
    Unused {
        /// Completes "has no effect: ".
        reason: &'static str,
        /// An attribute that changes Horde3D's picture gets a warning. One that only tunes its speed gets a note.
        is_visible_in_horde3d: bool,
    },
}

/// What a number in an attribute has to be.
pub(super) struct NumberRule {
    /// Completes "is not ".
    pub wording: &'static str,
    pub holds: fn(f64) -> bool,
}

pub(super) const ABOVE_ZERO: NumberRule = NumberRule { wording: "above 0", holds: |value| value > 0.0 };

impl AttributeDeclaration {
    /// The number that `element` has in this attribute, or else the default. A number that breaks the `rule` is
    /// reported as an error.
    pub(super) fn number(&self, element: &Element, rule: NumberRule, report: &mut Report) -> Option<f64> {
        let Some(attribute) = element.attribute(self.name) else {
            return parse_number(self.default).ok();
        };
        let parse = |text: &str| {
            let value = parse_number(text)?;
            if (rule.holds)(value) { Ok(value) } else { Err(format!("{value} is not {}", rule.wording)) }
        };
        attribute.parse(parse, report)
    }
}

pub(super) const fn attribute(
    name: &'static str,
    default: &'static str,
    meaning: &'static str,
) -> AttributeDeclaration {
    AttributeDeclaration { name, default, purpose: Purpose::Used { meaning } }
}

/// An attribute that only tunes Horde3D's speed, and has no effect here.
pub(super) const fn unused_tuning(name: &'static str, reason: &'static str) -> AttributeDeclaration {
    let purpose = Purpose::Unused { reason, is_visible_in_horde3d: false };
    AttributeDeclaration { name, default: "", purpose }
}

/// An attribute that changes Horde3D's picture, but has no effect here.
pub(super) const fn unused_feature(name: &'static str, reason: &'static str) -> AttributeDeclaration {
    let purpose = Purpose::Unused { reason, is_visible_in_horde3d: true };
    AttributeDeclaration { name, default: "", purpose }
}

/// The attributes that every node has.
pub(crate) static COMMON_ATTRIBUTES: [AttributeDeclaration; 10] = [
    attribute("name", "", "A label for whoever reads the file. It changes nothing in the picture."),
    attribute("tx", "0", "Moves the node along x, to the east."),
    attribute("ty", "0", "Moves the node along y, which is up."),
    attribute("tz", "0", "Moves the node along z, to the south."),
    attribute("rx", "0", "Tilts the node about x, in degrees. On a camera, a negative angle looks down."),
    attribute(
        "ry",
        "0",
        "Turns the node about the vertical, in degrees. A positive angle turns it to the left.",
    ),
    attribute("rz", "0", "Tilts the node about z, in degrees."),
    attribute("sx", "1", "Scales the node along x. For a terrain, this is its width from west to east."),
    attribute("sy", "1", "Scales the node along y. For a terrain, this is its height."),
    attribute("sz", "1", "Scales the node along z. For a terrain, this is its length from north to south."),
];

/// Every drawn node has this attribute.
pub(super) const MATERIAL: AttributeDeclaration = attribute(
    "material",
    "",
    "The material file that gives the node its look, with the settings below. Without one, the defaults apply.",
);

/// The attribute of the nodes whose plants keep to one layer.
pub(super) const PLANT_LAYER: AttributeDeclaration = attribute(
    "layer",
    "",
    "The terrain layer that the plants grow on. Without one, they grow on `grass`, or on any ground if there is \
     no such layer. Plants keep to the first terrain and the tiles that adjoin it.",
);
