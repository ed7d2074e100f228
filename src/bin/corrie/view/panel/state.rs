//! What passes between the panel and the viewer.

use corrie::Stats;
use corrie::nalgebra::Point3;

use crate::view::display::Choices;
use crate::view::document::Document;
use crate::view::pacer::Pacer;

/// What the panel shows and may change.
pub struct PanelState<'a> {
    /// The name of the input file.
    pub name: &'a str,
    pub document: &'a mut Document,
    pub choices: &'a mut Choices,
    pub pacer: &'a Pacer,
    pub stats: Option<&'a Stats>,
    /// The ground under the pointer.
    pub cursor: Option<Point3<f64>>,
}

/// What the user has asked of the viewer.
#[derive(Clone, Copy)]
pub enum Action {
    Save {
        /// Whether to write even over changes that another program has made.
        overwrite: bool,
        /// Whether to close the window once everything is saved.
        then_close: bool,
    },
    Revert,
    PrintEdits,
    /// Close, but ask first if there are unsaved edits.
    Close,
    /// Close without saving.
    Discard,
}
