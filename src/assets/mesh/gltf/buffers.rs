//! A file's binary data. A buffer is read, and a view of it unpacked, only when something that is drawn needs it.

use std::borrow::Cow;
use std::cell::OnceCell;

use base64::Engine;
use percent_encoding::percent_decode_str;

use super::budget::Budget;
use super::compression;
use super::document::{Document, Meshopt, Whole, item};
use crate::assets::mesh::Neighbours;

/// Bytes that are fetched on their first use, or the reason why they could not be.
type LazyBytes = OnceCell<Result<Cow<'static, [u8]>, String>>;

pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    pub budget: &'a Budget,
    binary_chunk: Option<&'a [u8]>,
    neighbours: &'a Neighbours<'a>,
    /// One for each of the document's buffers.
    buffers: Vec<LazyBytes>,
    /// One for each of the document's views. Only those that are compressed use theirs.
    unpacked_views: Vec<LazyBytes>,
}

impl<'a> Buffers<'a> {
    pub fn new(
        document: &'a Document,
        binary_chunk: Option<&'a [u8]>,
        neighbours: &'a Neighbours<'a>,
        budget: &'a Budget,
    ) -> Self {
        let buffers = vec![OnceCell::new(); document.buffers.len()];
        let unpacked_views = vec![OnceCell::new(); document.buffer_views.len()];
        Self { document, budget, binary_chunk, neighbours, buffers, unpacked_views }
    }

    /// The bytes of a buffer view.
    pub fn view(&self, index: Whole) -> Result<&[u8], String> {
        let view = item(&self.document.buffer_views, "bufferViews", index)?;
        let plain = || self.slice(view.buffer, view.byte_offset.unwrap_or_default(), view.byte_length);
        let bytes = match &view.extensions.meshopt {
            None => plain(),
            Some(packed) => match self.unpacked_views[index.0].get_or_init(|| self.unpack(packed)) {
                Ok(unpacked) => Ok(&unpacked[..]),
                // A file may hold the same data without compression too, in a buffer that has a `uri`.
                Err(cause) if self.has_uri(view.buffer) => plain().map_err(|_| cause.clone()),
                Err(cause) => Err(cause.clone()),
            },
        };
        bytes.map_err(|cause| format!("`bufferViews[{index}]`: {cause}"))
    }

    fn has_uri(&self, buffer: Whole) -> bool {
        self.document.buffers.get(buffer.0).is_some_and(|buffer| buffer.uri.is_some())
    }

    fn unpack(&self, packed: &Meshopt) -> Result<Cow<'static, [u8]>, String> {
        let source = self.slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
        self.budget.spend_bytes(packed.count.0.saturating_mul(packed.byte_stride.0))?;
        compression::unpack_meshopt(source, packed).map(Cow::from)
    }

    fn slice(&self, buffer: Whole, offset: Whole, length: Whole) -> Result<&[u8], String> {
        let bytes = self.buffer(buffer)?;
        let slice = bytes.get(offset.0..).and_then(|rest| rest.get(..length.0));
        slice.ok_or_else(|| format!("it reaches past the {} bytes of `buffers[{buffer}]`", bytes.len()))
    }

    fn buffer(&self, index: Whole) -> Result<&[u8], String> {
        let Some(uri) = &item(&self.document.buffers, "buffers", index)?.uri else {
            let missing = || format!("`buffers[{index}]` has no `uri`, and the file has no binary chunk");
            return self.binary_chunk.ok_or_else(missing);
        };
        let read = || -> Result<Cow<'static, [u8]>, String> {
            self.budget.check()?;
            let bytes = match Uri::parse(uri)? {
                Uri::Data(bytes) => bytes.into(),
                Uri::Path(path) => self.neighbours.read(&path, self.neighbours.file)?.bytes,
            };
            self.budget.spend_bytes(bytes.len())?;
            Ok(bytes)
        };
        self.buffers[index.0].get_or_init(read).as_deref().map_err(String::clone)
    }
}

/// What the `uri` of a buffer or an image holds.
pub(super) enum Uri<'a> {
    Data(Vec<u8>),
    Path(Cow<'a, str>),
}

impl<'a> Uri<'a> {
    pub fn parse(uri: &'a str) -> Result<Self, String> {
        let Some((media_type, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) else {
            return Ok(Self::Path(percent_decode_str(uri).decode_utf8_lossy()));
        };
        if !media_type.ends_with(";base64") {
            return Ok(Self::Data(percent_decode_str(data).collect()));
        }
        let bytes = base64::engine::general_purpose::STANDARD_NO_PAD.decode(data.trim_end_matches('='));
        bytes.map(Self::Data).map_err(|cause| format!("its embedded data is damaged: {cause}"))
    }
}
