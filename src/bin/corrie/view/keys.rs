//! The keys, as the help page lists them.

/// The rows of the help page: the keys, and what they do.
pub const KEYS: &[(&str, &str)] = &[
    ("W A S D, arrows", "Fly"),
    ("Q, Z", "Up, down"),
    ("Drag", "Look around"),
    ("Shift", "Fly faster"),
    ("Wheel", "Set the speed"),
    ("R", "Return to the start"),
    ("C", "Print the camera as flags"),
    ("Tab", "Show or hide the panel"),
    ("Ctrl+S", "Save the panel's edits"),
    ("F", "Wireframe"),
    ("V", "Next debug view"),
    ("Space", "Pause waves, wind and clouds"),
    ("Comma, full stop", "An earlier, a later time of day"),
    ("P, F12", "Screenshot"),
    ("F11", "Full screen"),
    ("F1", "List the keys"),
    ("Esc", "Quit"),
];

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../../../docs/command-line.md");
        for (keys, effect) in super::KEYS {
            assert!(manual.contains(&format!("| {keys} | {effect}")), "{keys}");
        }
    }
}
