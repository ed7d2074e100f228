//! Text files of numbers, streamed in blocks that are parsed in parallel.
//!
//! Offsets count the characters of [`Characters`], not the file's bytes.

use std::io::{self, BufRead, BufReader, Read};

use rayon::prelude::*;

use super::input::{Excerpt, Input, Refusal, Stream};

/// The most characters that a header, with its comments, may take.
const HEADER_LENGTH: u64 = 1 << 16;
/// How many characters are read from the file at a time.
const BLOCK_LENGTH: u64 = 1 << 22;
/// The most characters that a thread parses at a time. No word, comment or line of points may be longer.
const PIECE_LENGTH: usize = 1 << 16;

/// Reads UTF-16 as one byte for each character, and any other encoding as it is. A byte order mark is skipped.
struct Characters<'a> {
    bytes: BufReader<Stream<'a>>,
    /// In UTF-16, which byte of each pair is the low one.
    low_byte: Option<usize>,
}

impl<'a> Characters<'a> {
    fn new(mut bytes: BufReader<Stream<'a>>) -> io::Result<Self> {
        let (mark_length, low_byte) = match bytes.fill_buf()? {
            [0xef, 0xbb, 0xbf, ..] => (3, None),
            [0xff, 0xfe, ..] => (2, Some(0)),
            [0xfe, 0xff, ..] => (2, Some(1)),
            [1..=127, 0, 1..=127, 0, ..] => (0, Some(0)),
            [0, 1..=127, 0, 1..=127, ..] => (0, Some(1)),
            _ => (0, None),
        };
        bytes.consume(mark_length);
        Ok(Self { bytes, low_byte })
    }

    /// Appends up to `count` characters, and says whether there were any.
    fn append(&mut self, count: u64, text: &mut Vec<u8>) -> io::Result<bool> {
        let Some(low) = self.low_byte else {
            return Ok(self.bytes.by_ref().take(count).read_to_end(text)? > 0);
        };
        let mut pairs = Vec::new();
        self.bytes.by_ref().take(count * 2).read_to_end(&mut pairs)?;
        text.extend(pairs.chunks_exact(2).map(|pair| if pair[1 - low] == 0 { pair[low] } else { b'?' }));
        Ok(pairs.len() > 1)
    }
}

/// Whether a byte is white space, or the Ctrl+Z that ends files from DOS.
fn is_gap(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The offset just after the last line end in `text`, or 0 if there is none.
fn last_line_start(text: &[u8]) -> usize {
    text.iter().rposition(|byte| is_line_end(*byte)).map_or(0, |end| end + 1)
}

/// Some characters between gaps.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    /// Where the word starts in the text that was split.
    pub offset: usize,
    pub text: &'a [u8],
}

impl Word<'_> {
    /// The offset just after the word.
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

/// Splits `text` into words. A `#` starts a comment, which runs to the end of the line.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = Word<'_>> {
    let find = |from: usize, stop: fn(u8) -> bool| {
        text[from..].iter().position(|byte| stop(*byte)).map_or(text.len(), |found| from + found)
    };
    let mut end = 0;
    std::iter::from_fn(move || {
        loop {
            let start = find(end, |byte| !is_gap(byte));
            if *text.get(start)? == b'#' {
                end = find(start, is_line_end);
            } else {
                end = find(start, |byte| is_gap(byte) || byte == b'#');
                // Old Windows programs print NaN as `1.#QNAN`.
                if text[end - 1..].starts_with(b".#") {
                    end = find(end, is_gap);
                }
                return Some(Word { offset: start, text: &text[start..end] });
            }
        }
    })
}

/// The start of the file, where its header is.
pub(super) fn head(input: &Input) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    Characters::new(input.inspect()?)?.append(HEADER_LENGTH, &mut text)?;
    Ok(text)
}

/// Calls `visit` with the offset and the text of each line.
pub(super) fn for_each_line(
    input: &Input,
    mut visit: impl FnMut(u64, &[u8]) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let mut characters = Characters::new(input.open()?)?;
    let mut text = Vec::new();
    let mut offset = 0;
    loop {
        let more = characters.append(BLOCK_LENGTH, &mut text)?;
        let whole = if more { last_line_start(&text) } else { text.len() };
        for line in text[..whole].split_inclusive(|byte| is_line_end(*byte)) {
            visit(offset, line.trim_ascii_end())?;
            offset += line.len() as u64;
        }
        text.drain(..whole);
        if text.len() > PIECE_LENGTH {
            return Err(fault(
                input,
                offset,
                format!("a line is past the limit of {PIECE_LENGTH} characters"),
            ));
        } else if !more {
            return Ok(());
        }
    }
}

/// Quotes a word for a message, cutting a long word short.
pub(super) fn quote(word: &[u8]) -> String {
    const LONGEST: usize = 40;
    format!("{:?}", String::from_utf8_lossy(&word[..word.len().min(LONGEST)]))
}

/// Refuses the file for what stands at `offset`.
pub(super) fn fault(input: &Input, offset: u64, cause: String) -> Refusal {
    match excerpt(input, offset) {
        Ok(excerpt) => Refusal::from(cause).with_excerpt(excerpt),
        Err(error) => error.into(),
    }
}

/// Reads the file again up to `offset`, to find the line, the column and the text on either side.
fn excerpt(input: &Input, offset: u64) -> io::Result<Excerpt> {
    /// The characters that are shown on each side.
    const CONTEXT: u64 = 60;
    let mut characters = Characters::new(input.inspect()?)?;
    let mut text = Vec::new();
    let mut line = 1;
    let mut column = 1;
    let mut previous = 0;
    let mut remaining = offset;
    while remaining > 0 {
        text.drain(..text.len().saturating_sub(CONTEXT as usize));
        let kept = text.len();
        if !characters.append(remaining.min(BLOCK_LENGTH), &mut text)? {
            break;
        }
        remaining -= (text.len() - kept) as u64;
        for &byte in &text[kept..] {
            line += usize::from(is_line_end(byte) && [previous, byte] != *b"\r\n");
            column = if is_line_end(byte) { 1 } else { column + 1 };
            previous = byte;
        }
    }
    let before = String::from_utf8_lossy(&text[text.len().saturating_sub(CONTEXT as usize)..]).into_owned();
    text.clear();
    characters.append(CONTEXT, &mut text)?;
    Ok(Excerpt { line, column, before, after: String::from_utf8_lossy(&text).into_owned() })
}

/// The last place where `text` can be cut without splitting a word or a comment. `text` must start outside both.
fn last_cut(text: &[u8]) -> Option<usize> {
    let line = last_line_start(text);
    let cut = match (line..text.len()).find(|&at| text[at] == b'#' && !text[..at].ends_with(b".")) {
        Some(comment) => comment,
        None => text.iter().rposition(|byte| is_gap(*byte))? + 1,
    };
    (cut > 0).then_some(cut)
}

/// What is wrong at an offset in the file.
struct Complaint {
    offset: u64,
    cause: String,
}

/// The numbers that follow a header.
pub(super) struct Body<'a> {
    input: &'a Input<'a>,
    start: u64,
}

impl<'a> Body<'a> {
    /// Counts the words from `start` on, so that a file with the wrong count is refused before a grid is allocated.
    pub fn new(input: &'a Input<'a>, start: usize, expected: usize) -> Result<Self, Refusal> {
        let body = Self { input, start: start as u64 };
        let mut found = 0;
        body.map_pieces(input.inspect()?, |_, piece| Ok(words(piece).count()), |count| found += count)?;
        if found < expected {
            Err(format!("the file is cut short: it has {found} values and its header promises {expected}")
                .into())
        } else if found > expected {
            Err(format!("the file has {found} values, but its header promises only {expected}").into())
        } else {
            Ok(body)
        }
    }

    /// Hands the values to `store` in order, many at a time. A word that `parse` declines is refused as not being
    /// `what`, such as "a number".
    pub fn read(
        &self,
        what: &str,
        parse: impl Fn(&[u8]) -> Option<f32> + Sync,
        store: impl FnMut(Vec<f32>),
    ) -> Result<(), Refusal> {
        let parse_piece = |offset: u64, piece: &[u8]| {
            let complaint = |word: Word| Complaint {
                offset: offset + word.offset as u64,
                cause: format!("{} is not {what}", quote(word.text)),
            };
            words(piece).map(|word| parse(word.text).ok_or_else(|| complaint(word))).collect()
        };
        self.map_pieces(self.input.open()?, parse_piece, store)
    }

    /// Cuts the body into pieces of whole words, calls `map` in parallel with each piece's offset and text, and hands
    /// the results to `gather` in order.
    fn map_pieces<T: Send>(
        &self,
        bytes: BufReader<Stream>,
        map: impl Fn(u64, &[u8]) -> Result<T, Complaint> + Sync,
        mut gather: impl FnMut(T),
    ) -> Result<(), Refusal> {
        let mut characters = Characters::new(bytes)?;
        let mut text = Vec::new();
        let mut offset = self.start;
        // Skip the header.
        characters.append(self.start, &mut text)?;
        text.clear();
        loop {
            let more = characters.append(BLOCK_LENGTH, &mut text)?;
            let mut pieces = Vec::new();
            let mut done = 0;
            while text.len() - done > PIECE_LENGTH {
                let Some(cut) = last_cut(&text[done..done + PIECE_LENGTH]) else {
                    let cause = format!("a word or comment is past the limit of {PIECE_LENGTH} characters");
                    return Err(fault(self.input, offset + done as u64, cause));
                };
                pieces.push(done..done + cut);
                done += cut;
            }
            if !more {
                pieces.push(done..text.len());
            }
            let results: Vec<_> =
                pieces.into_par_iter().map(|piece| map(offset + piece.start as u64, &text[piece])).collect();
            for result in results {
                gather(result.map_err(|complaint| fault(self.input, complaint.offset, complaint.cause))?);
            }
            if !more {
                return Ok(());
            }
            text.drain(..done);
            offset += done as u64;
        }
    }
}
