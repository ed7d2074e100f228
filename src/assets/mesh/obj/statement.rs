//! Cuts the text of an OBJ or MTL file into statements, and statements into words.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Display;

use crate::assets::mesh::neighbours::Neighbours;
use crate::files::file::File;

/// The most characters of a file's own text that a message repeats.
const LONGEST_QUOTE: usize = 80;
/// The most unknown keywords of one file that the note on a model names.
const MOST_UNKNOWN_KEYWORDS: usize = 5;

/// The text of an OBJ or MTL file, and where messages about it go.
pub(super) struct Source<'a> {
    text: &'a str,
    pub file: &'a File,
    pub neighbours: &'a Neighbours<'a>,
    /// The keywords that the note names already.
    unknown_keywords: RefCell<BTreeSet<String>>,
}

/// One line that is not blank, with the lines that continue it.
pub(super) struct Statement<'a> {
    /// The number of its first line, from 1.
    pub line: u32,
    /// The first word, in lower case. That of a comment starts with `#`.
    pub keyword: Cow<'a, str>,
    /// All that follows the keyword. A trailing comment is still part of it, since a name may hold a `#`.
    pub rest: Cow<'a, str>,
}

pub(super) struct Statements<'a> {
    unread: &'a str,
    lines_read: u32,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, file: &'a File, neighbours: &'a Neighbours<'a>) -> Self {
        Self { text, file, neighbours, unknown_keywords: RefCell::default() }
    }

    pub fn statements(&self) -> Statements<'a> {
        Statements { unread: self.text, lines_read: 0 }
    }

    /// The file's name and a line, for a message that is shown under the name of another file.
    pub fn place(&self, line: u32) -> String {
        let path = self.file.name();
        format!("line {line} of `{}`", path.file_name().unwrap_or_default().display())
    }

    pub fn warn(&self, line: u32, message: impl Display) {
        self.neighbours.warn(format!("at {}, {message}", self.place(line)));
    }

    /// Adds a statement that the format does not have to the note on what is left out, once for each keyword.
    pub fn leave_out_unknown(&self, statement: &Statement) {
        let mut named = self.unknown_keywords.borrow_mut();
        if named.len() < MOST_UNKNOWN_KEYWORDS && named.insert(statement.keyword.to_string()) {
            let keyword = quoted(&statement.keyword);
            self.neighbours
                .leave_out(&format!("the unknown statement {keyword} at {}", self.place(statement.line)));
        }
    }
}

impl Statement<'_> {
    /// The words between the keyword and any comment. For statements of numbers; `names.rs` reads those of names.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        before_comment(&self.rest).split_whitespace()
    }
}

impl<'a> Statements<'a> {
    /// The next line, without the blanks around it. A line ends as on Unix, on Windows or on an old Mac.
    fn next_line(&mut self) -> Option<&'a str> {
        if self.unread.is_empty() {
            return None;
        }
        let end = self.unread.bytes().position(|byte| byte == b'\n' || byte == b'\r');
        let (line, after) = self.unread.split_at(end.unwrap_or(self.unread.len()));
        // A file that was converted for Windows twice has two carriage returns before each line feed.
        let endings = ["\n", "\r\n", "\r\r\n", "\r"];
        self.unread = endings.iter().find_map(|ending| after.strip_prefix(ending)).unwrap_or(after);
        self.lines_read += 1;
        // Files that were joined have byte order marks within, and DOS ends a file with Ctrl+Z.
        Some(line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{1a}'))
    }

    /// If the `line` that was just read is continued on the next, the line without its backslash.
    fn continued(&self, line: &'a str) -> Option<&'a str> {
        let start = line.strip_suffix('\\')?;
        // A comment or a name may end in a folder of Windows, as in `o C:\trees\`. A keyword then follows.
        let ends_in_folder = start.ends_with(|c: char| !c.is_whitespace())
            && self.unread.trim_start().starts_with(char::is_alphabetic);
        let has_comment = before_comment(line).len() < line.len();
        (!ends_in_folder && !has_comment).then_some(start)
    }

    /// The `first` line, joined with those that continue it.
    fn joined(&mut self, first: &'a str) -> Cow<'a, str> {
        let mut joined = String::new();
        let mut last = first;
        while let Some(start) = self.continued(last) {
            joined.extend([start.trim_end(), " "]);
            last = self.next_line().unwrap_or_default();
        }
        if joined.is_empty() { last.into() } else { (joined + last).trim().to_owned().into() }
    }
}

impl<'a> Iterator for Statements<'a> {
    type Item = Statement<'a>;

    fn next(&mut self) -> Option<Statement<'a>> {
        loop {
            let first = self.next_line()?;
            let line = self.lines_read;
            let (keyword, rest) = first_word(first);
            if keyword.is_empty() || keyword == "\\" {
                continue;
            }
            let is_lower_case = !keyword.bytes().any(|byte| byte.is_ascii_uppercase());
            let rest = if keyword.starts_with('#') { rest.into() } else { self.joined(rest) };
            let keyword = if is_lower_case { keyword.into() } else { keyword.to_ascii_lowercase().into() };
            return Some(Statement { line, keyword, rest });
        }
    }
}

/// The first word of `text`, and what follows it after the blanks.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// `text` up to its first `#` that is not part of a number, as it is in Microsoft's `-1.#IND`.
fn before_comment(text: &str) -> &str {
    let is_in_number = |at: usize| {
        let follows_one = text[..at].ends_with("1.") || text[..at].ends_with("1,");
        follows_one && text[at + 1..].starts_with(['I', 'Q', 'S', 'J', 'R', 'i', 'q', 's'])
    };
    let start = text.match_indices('#').map(|(at, _)| at).find(|&at| !is_in_number(at));
    &text[..start.unwrap_or(text.len())]
}

/// A piece of a file's text as a message repeats it: in backticks, and cut short if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
