//! Takes a `.gltf` or `.glb` file apart, into its JSON and its binary chunk.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::document::Document;

/// The bytes that every GLB file starts with.
const GLB_SIGNATURE: &[u8] = b"glTF";
/// A GLB's header holds its signature, its version and its length.
const GLB_HEADER_BYTES: usize = 12;
/// The most objects and lists in the JSON. Each takes far more memory than its text does.
const MAX_OBJECTS: usize = 4_000_000;
const VERSION_1: &str = "it is glTF 1.0, and only 2.0 is read; export it again";

/// Whether `bytes` look like GLB or like JSON.
pub(in crate::assets::mesh) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(GLB_SIGNATURE) || without_byte_order_mark(bytes).trim_ascii_start().starts_with(b"{")
}

/// The file's JSON, and a GLB's binary chunk if it has one.
pub(super) fn parse(bytes: &[u8]) -> Result<(Document, Option<&[u8]>), String> {
    if !bytes.starts_with(GLB_SIGNATURE) {
        return Ok((parse_json(bytes)?, None));
    }
    let (header, mut rest) = bytes.split_at_checked(GLB_HEADER_BYTES).ok_or("its GLB header is cut short")?;
    match header[GLB_SIGNATURE.len()] {
        1 => return Err(VERSION_1.to_owned()),
        2 => {}
        other => return Err(format!("it is GLB version {other}, and only 2 is read")),
    }
    let json = take_chunk(&mut rest, b"JSON")?.ok_or("its first GLB chunk is not JSON")?;
    Ok((parse_json(json)?, take_chunk(&mut rest, b"BIN\0")?))
}

/// Takes the chunk at the start of `rest`, if it is of this `kind`. Extensions may add chunks of other kinds.
fn take_chunk<'a>(rest: &mut &'a [u8], kind: &[u8; 4]) -> Result<Option<&'a [u8]>, String> {
    let Some((length, after_length)) = rest.split_first_chunk() else { return Ok(None) };
    let Some(after_kind) = after_length.strip_prefix(kind) else { return Ok(None) };
    let length = u32::from_le_bytes(*length) as usize;
    let (chunk, after_chunk) = after_kind.split_at_checked(length).ok_or_else(|| {
        format!("it is cut short: a GLB chunk has {} of its {length} bytes", after_kind.len())
    })?;
    *rest = after_chunk;
    Ok(Some(chunk))
}

fn parse_json(bytes: &[u8]) -> Result<Document, String> {
    if bytes.iter().filter(|byte| matches!(byte, b'{' | b'[')).count() > MAX_OBJECTS {
        return Err(format!("its JSON has too many objects; the limit is {MAX_OBJECTS}"));
    }
    // Some exporters write names in their system's encoding, or pad a GLB's JSON with zeros.
    let text = String::from_utf8_lossy(without_byte_order_mark(bytes));
    let text = text.trim_end_matches('\0');
    let document: Document = serde_json::from_str(text).map_err(|cause| {
        if is_version_1(text) { VERSION_1.to_owned() } else { format!("it is not valid glTF 2.0: {cause}") }
    })?;
    if document.asset.is_none() {
        return Err("it is JSON, but not glTF, since it has no `asset`".to_owned());
    }
    Ok(document)
}

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// glTF 1.0 has objects where 2.0 has lists.
fn is_version_1(text: &str) -> bool {
    #[derive(Deserialize)]
    struct Version1 {
        #[serde(rename = "nodes")]
        _nodes: BTreeMap<String, IgnoredAny>,
    }
    serde_json::from_str::<Version1>(text).is_ok()
}
