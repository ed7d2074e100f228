//! How a file says that a primitive belongs to one level of detail.

/// What may part `LOD1` from the rest of a name.
const SEPARATORS: [char; 4] = ['_', '-', '.', ' '];

/// A thing of which a file has several versions.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Object {
    /// What stands before `_LOD` in a name, in lower case.
    Named(String),
    /// A glTF node with `MSFT_lod`, by its place in the walk of the scene.
    Node(usize),
}

/// Says which version of which object a primitive belongs to.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct LevelMark {
    pub object: Object,
    /// Coarser versions have greater numbers. A file may skip some.
    pub number: u32,
    /// The file wants this version once the object covers less than this share of the screen.
    pub coverage: Option<f32>,
}

impl LevelMark {
    /// By the custom of game engines, `Oak_LOD1` is a coarser version of `Oak_LOD0`. Exporters add endings of their own,
    /// as in `Oak_LOD1.001` and `Oak_LOD1_Bark`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        name.rmatch_indices("lod").find_map(|(at, word)| {
            let before = &name[..at];
            let after = &name[at + word.len()..];
            let ending = after.trim_start_matches(|c: char| c.is_ascii_digit());
            let number = after[..after.len() - ending.len()].parse().ok()?;
            let starts_word = before.is_empty() || before.ends_with(SEPARATORS);
            let ends_word = !ending.starts_with(char::is_alphabetic);
            let object = Object::Named(before.trim_end_matches(SEPARATORS).to_owned());
            (starts_word && ends_word).then_some(Self { object, number, coverage: None })
        })
    }
}
