//! The names of materials and files. The formats allow them no blanks and no `#`, but exporters write both.

use unicode_normalization::UnicodeNormalization;

use super::statement::first_word;

/// The extensions that end a name in a list of libraries.
const LIBRARY_EXTENSIONS: [&str; 2] = [".mtl", ".mat"];

/// The places in `text` of each `#` that starts a word.
fn hash_marks(text: &str) -> impl Iterator<Item = usize> {
    let starts_word = |at: &usize| !text[..*at].ends_with(|c: char| !c.is_whitespace());
    text.match_indices('#').map(|(at, _)| at).filter(starts_word)
}

fn without_quotes(name: &str) -> &str {
    let inside = |quote: char| name.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(name)
}

/// A material's name without its comment and its quotes. `Material #25`, as 3ds Max writes it, has no comment, and
/// nor has `#ff8000`.
pub(super) fn material_name(written: &str) -> &str {
    let starts_comment = |&at: &usize| match written[at + 1..].chars().next() {
        Some(next) if at == 0 => next.is_whitespace(),
        Some(next) => !next.is_ascii_digit(),
        None => true,
    };
    let end = hash_marks(written).find(starts_comment).unwrap_or(written.len());
    without_quotes(written[..end].trim())
}

/// What is equal for two spellings of one material's name. Letter case does not count, nor whether blanks have become
/// underscores, nor how accents are composed.
pub(super) fn loose_name(written: &str) -> String {
    let words: Vec<_> = material_name(written).split_whitespace().collect();
    words.join("_").to_lowercase().nfc().collect()
}

/// The text of a statement that names files, without its comment. `Map #1.png` has none: a comment starts only once
/// some name has ended in an extension or a quote.
pub(super) fn before_file_comment(written: &str) -> &str {
    let mut has_name = false;
    let mut rest = written.trim_start();
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        if word.starts_with('#') && (has_name || word == "#" && rest.len() == written.len()) {
            break;
        }
        let extension = word.rsplit_once('.').map_or("", |(_, extension)| extension);
        let has_extension = extension.starts_with(char::is_alphabetic) && !extension.contains(['/', '\\']);
        has_name |= has_extension || word.ends_with('"');
        rest = after;
    }
    written[..written.len() - rest.len()].trim()
}

/// A file's name without its quotes.
pub(super) fn file_name(written: &str) -> &str {
    without_quotes(written.trim())
}

/// The files of an `mtllib` statement. `a.mtl b.mtl` are two, and `my tree.mtl` is one.
pub(super) fn library_names(written: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut unread = before_file_comment(written);
    let mut rest = unread;
    while !rest.is_empty() {
        let (word, after) = first_word(rest);
        rest = after;
        let lower_case = word.trim_end_matches('\'').to_ascii_lowercase();
        let has_extension = LIBRARY_EXTENSIONS.iter().any(|extension| lower_case.ends_with(extension));
        if has_extension || word.ends_with('"') || rest.is_empty() {
            names.push(file_name(&unread[..unread.len() - rest.len()]));
            unread = rest;
        }
    }
    names.retain(|name| !name.is_empty());
    names
}
