//! Splits a `.hdr` file into names and values. Each value remembers its place, for error messages.

use crate::elevation::binary::{RowLayout, Sample};
use crate::elevation::geo::Reference;
use crate::elevation::input::Refusal;

/// What a header of either dialect says about the samples.
pub(super) struct Description {
    pub dialect: &'static str,
    pub size: [usize; 2],
    pub bands: u64,
    pub sample: Sample,
    pub rows: RowLayout,
    pub reference: Reference,
}

pub(super) struct Label<'a> {
    text: &'a str,
    /// Names are in lower case.
    entries: Vec<(String, &'a str)>,
}

impl<'a> Label<'a> {
    /// Each line is a name and a value, with or without `=`. A value in braces may span lines.
    pub fn parse(text: &'a str) -> Self {
        let mut entries = Vec::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let line = rest.split(['\n', '\r']).next().unwrap_or(rest);
            let gap = line.find('=').or(line.find(char::is_whitespace)).unwrap_or(line.len());
            let value = line[gap..].trim_start_matches('=').trim_start();
            let name = line[..gap].trim().to_lowercase();
            let from_value = &rest[line.len() - value.len()..];
            let (value, after) = match from_value.strip_prefix('{') {
                Some(braced) => braced.split_once('}').unwrap_or((braced, "")),
                None => (value, &rest[line.len()..]),
            };
            entries.push((name, value.trim()));
            rest = after.trim_start();
        }
        Self { text, entries }
    }

    /// The value of the first entry that has one of `names`.
    pub fn get(&self, names: &[&str]) -> Option<&'a str> {
        self.entries.iter().find(|(name, _)| names.contains(&&name[..])).map(|(_, value)| *value)
    }

    /// Refuses the file, and points at `value`, which must be a slice of the header's text.
    pub fn fault(&self, value: &str, cause: &str) -> Refusal {
        let offset = value.as_ptr().addr() - self.text.as_ptr().addr();
        Refusal::from(format!("{value:?} {cause}")).at(self.text, offset)
    }

    pub fn parse_number(&self, value: &str) -> Result<f64, Refusal> {
        value.trim().replacen(',', ".", 1).parse().map_err(|_| self.fault(value, "is not a number"))
    }

    pub fn number(&self, names: &[&str]) -> Result<Option<f64>, Refusal> {
        self.get(names).map(|value| self.parse_number(value)).transpose()
    }

    /// An entry's value as a whole number of at most 32 bits, so that no product of two overflows.
    pub fn whole(&self, names: &[&str]) -> Result<Option<u64>, Refusal> {
        let parse =
            |value: &str| value.parse::<u32>().map_err(|_| self.fault(value, "is not a whole number"));
        Ok(self.get(names).map(parse).transpose()?.map(u64::from))
    }

    pub fn required(&self, names: &[&str]) -> Result<u64, Refusal> {
        self.whole(names)?.ok_or_else(|| format!("the header has no {}", names[0]).into())
    }

    /// The meaning of the first of `words` that the value starts with.
    pub fn choice<T: Copy>(&self, names: &[&str], words: &[(&str, T)]) -> Result<Option<T>, Refusal> {
        let Some(value) = self.get(names) else { return Ok(None) };
        let found = words.iter().find(|(word, _)| value.to_lowercase().starts_with(word));
        found
            .map(|(_, meaning)| Some(*meaning))
            .ok_or_else(|| self.fault(value, &format!("is no known {}", names[0])))
    }

    /// Where the first band's rows lie, by the interleaving that the entry `name` gives.
    /// One band's row has `band_row` bytes.
    pub fn rows(&self, name: &str, sample: Sample, bands: u64, band_row: u64) -> Result<RowLayout, Refusal> {
        let all_bands = band_row.saturating_mul(bands);
        // In "bil" the bands take turns by row, in "bip" by sample, and in "bsq" each band is stored whole.
        let by_line = RowLayout { offset: 0, row_bytes: all_bands, sample, channels: 1 };
        let by_pixel = RowLayout { channels: bands as usize, ..by_line };
        let by_band = RowLayout { row_bytes: band_row, ..by_line };
        let layouts = [("bil", by_line), ("bip", by_pixel), ("bsq", by_band)];
        let layout = self.choice(&[name], &layouts)?.unwrap_or(by_line);
        let offset = self.whole(&["skipbytes", "header offset"])?.unwrap_or(0);
        Ok(RowLayout { offset, ..layout })
    }
}
