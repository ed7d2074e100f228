//! Settings whose values are words.

/// How a colour image's channels make a height.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Encoding {
    TerrainRgb,
    Terrarium,
    Horde3d,
    Grey,
}

/// The type of each sample in a headerless file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RawType {
    U8,
    U16,
    I16,
    U32,
    I32,
    F32,
    F64,
}

/// Which end of a sample is stored first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

/// What becomes of the voids that reach a map's edge, or lie along a coast.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Voids {
    Fill,
    /// Voids become sea where their rim is a coast, and are hidden elsewhere.
    Auto,
    Sea,
    Hide,
}

/// A setting whose values are words.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each value with the word that users write for it.
    const WORDS: &[(&str, Self)];
    /// Other spellings that are accepted but not advertised.
    const ALIASES: &[(&str, Self)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, value)| *value == self).map_or("", |(word, _)| word)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let found = Self::WORDS.iter().chain(Self::ALIASES).find(|(word, _)| alike(word, text));
        found.map(|(_, value)| *value).ok_or_else(|| {
            let words: Vec<_> = Self::WORDS.iter().map(|(word, _)| *word).collect();
            format!("\"{text}\" is not one of {}", words.join(", "))
        })
    }
}

impl Choice for Encoding {
    const WORDS: &[(&str, Self)] = &[
        ("terrain-rgb", Self::TerrainRgb),
        ("terrarium", Self::Terrarium),
        ("horde3d", Self::Horde3d),
        ("grey", Self::Grey),
    ];
    const ALIASES: &[(&str, Self)] = &[("gray", Self::Grey), ("mapbox", Self::TerrainRgb)];
}

impl Choice for RawType {
    const WORDS: &[(&str, Self)] = &[
        ("u8", Self::U8),
        ("u16", Self::U16),
        ("i16", Self::I16),
        ("u32", Self::U32),
        ("i32", Self::I32),
        ("f32", Self::F32),
        ("f64", Self::F64),
    ];
    const ALIASES: &[(&str, Self)] = &[
        ("uint8", Self::U8),
        ("uint16", Self::U16),
        ("int16", Self::I16),
        ("uint32", Self::U32),
        ("int32", Self::I32),
        ("float32", Self::F32),
        ("float64", Self::F64),
    ];
}

impl Choice for ByteOrder {
    const WORDS: &[(&str, Self)] = &[("little", Self::Little), ("big", Self::Big)];
    const ALIASES: &[(&str, Self)] = &[
        ("le", Self::Little),
        ("be", Self::Big),
        ("little-endian", Self::Little),
        ("big-endian", Self::Big),
    ];
}

impl Choice for Voids {
    const WORDS: &[(&str, Self)] =
        &[("fill", Self::Fill), ("auto", Self::Auto), ("sea", Self::Sea), ("hide", Self::Hide)];
    const ALIASES: &[(&str, Self)] = &[];
}

impl Choice for bool {
    const WORDS: &[(&str, Self)] = &[("true", true), ("false", false)];
    const ALIASES: &[(&str, Self)] =
        &[("1", true), ("0", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
}

/// Whether two words are equal, ignoring case, hyphens and underscores.
pub(super) fn alike(a: &str, b: &str) -> bool {
    let plain = |text: &str| text.replace(['-', '_'], "").to_ascii_lowercase();
    plain(a) == plain(b)
}
