//! Finding, reading and decoding text and XML, with the places that messages point to.
//!
//! Start at [`reader::FileReader`].

pub(crate) mod embedded;
pub(crate) mod file;
pub(crate) mod listings;
pub(crate) mod lookup;
pub(crate) mod number;
pub(crate) mod reader;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod suggest;
pub(crate) mod text;
pub(crate) mod write;
pub(crate) mod xml;
