//! How large and how deeply nested a shader may be.

use crate::error::Diagnostic;
use crate::files::text::Origin;

/// The most code, in bytes. The limit applies separately to a shader file, to a stage with its includes, and to
/// what a stage's macros expand to.
pub(super) const MAX_CODE_BYTES: usize = 1 << 20;
/// The most levels to which brackets, blocks, operators and macros may nest. The parsers recurse, so the limit
/// protects the stack.
pub(super) const MAX_NESTING: usize = 100;

pub(super) fn too_much_code(origin: &Origin) -> Diagnostic {
    origin.error(format!("the shader has too much code; the limit is {} MiB", MAX_CODE_BYTES >> 20))
}

pub(super) fn too_deep(origin: &Origin) -> Diagnostic {
    origin.error(format!("the code nests too deeply; the limit is {MAX_NESTING} levels"))
}
