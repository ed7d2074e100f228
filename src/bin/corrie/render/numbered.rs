//! Names with a place for a frame's number, written as for ffmpeg: `f%03d.png` gives `f000.png`, `f001.png` and so on.

use std::path::{Path, PathBuf};

/// The most digits that a number may be padded to.
const MOST_DIGITS: usize = 16;

pub(super) struct NumberedNames {
    folder: PathBuf,
    before: String,
    /// The number is padded with zeros to this many digits.
    digits: usize,
    after: String,
}

impl NumberedNames {
    /// `None` if the file's name has no `%d` or `%03d`. In a name that has one, `%%` stands for `%`. The folder's name
    /// is taken as it is.
    pub fn parse(path: &Path) -> Result<Option<Self>, String> {
        let Some(mut rest) = path.file_name().and_then(|name| name.to_str()) else { return Ok(None) };
        let mut text = String::new();
        let mut names = None;
        while let Some((plain, after_sign)) = rest.split_once('%') {
            text.push_str(plain);
            let after_width = after_sign.trim_start_matches(|symbol: char| symbol.is_ascii_digit());
            let Some(after_number) = after_width.strip_prefix('d') else {
                text.push('%');
                rest = after_sign.strip_prefix('%').unwrap_or(after_sign);
                continue;
            };
            if names.is_some() {
                return Err("the name has two places for the number; write %% for a percent sign".into());
            }
            let width = &after_sign[..after_sign.len() - after_width.len()];
            let digits = if width.is_empty() { Some(1) } else { width.parse().ok() };
            let Some(digits) = digits.filter(|&digits| digits <= MOST_DIGITS) else {
                return Err(format!("the number may have at most {MOST_DIGITS} digits"));
            };
            let before = std::mem::take(&mut text);
            names = Some(Self { folder: path.with_file_name(""), before, digits, after: String::new() });
            rest = after_number;
        }
        Ok(names.map(|names| Self { after: text + rest, ..names }))
    }

    pub fn path(&self, number: u32) -> PathBuf {
        let Self { folder, before, digits, after } = self;
        folder.join(format!("{before}{number:0digits$}{after}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn twelfth(pattern: &str) -> Result<Option<PathBuf>, String> {
        Ok(NumberedNames::parse(Path::new(pattern))?.map(|names| names.path(12)))
    }

    #[test]
    fn the_number_takes_the_place_of_its_mark() {
        for (pattern, name) in [
            ("f%03d.png", "f012.png"),
            ("%d", "12"),
            ("f%01d.jpg", "f12.jpg"),
            ("é%4dé.png", "é0012é.png"),
            ("50%d/100%%d-%d-5%.png", "50%d/100%d-12-5%.png"),
        ] {
            assert_eq!(twelfth(pattern), Ok(Some(name.into())));
        }
    }

    #[test]
    fn a_name_needs_exactly_one_mark_of_a_sane_width() {
        for plain in ["f.png", "100%.png", "f%%d.png", "f%s.png", "%d/f.png", "%", ""] {
            assert_eq!(twelfth(plain), Ok(None), "{plain}");
        }
        for bad in ["f%d%d.png", "f%017d.png", "f%99999999999999999999999d.png"] {
            assert!(twelfth(bad).is_err(), "{bad}");
        }
    }
}
