//! Finds and reads the text files of one load, each once, and collects what is wrong with them.

use std::collections::{BTreeSet, HashMap};
use std::mem::take;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file::File;
use super::listings::Listings;
use super::lookup;
use super::report::Report;
use super::source::Pack;
use super::text::{Origin, Text};
use super::xml::{self, Attribute, Element};
use crate::error::{Diagnostic, Error};

/// The most text that the files of one load may hold together, in bytes.
const MAX_TOTAL_TEXT: usize = 64 << 20;

#[derive(Default)]
pub(crate) struct FileReader {
    pub report: Report,
    /// The absolute path of every file on disk that was read or looked for, also by a load that failed. Many of these
    /// files do not exist, and neither do their folders.
    pub watched: BTreeSet<PathBuf>,
    /// The host program's own source of files. Where there is one, it takes the place of the disk.
    pub pack: Option<Arc<Pack>>,
    pub listings: Listings,
    /// The result of each search.
    found: HashMap<Reference, Option<File>>,
    /// The texts, by [`File::identity`]. `None` marks a file that could not be read.
    texts: HashMap<File, Option<Arc<Text>>>,
    /// The root elements of XML files. `None` marks a file whose XML is broken.
    roots: HashMap<File, Option<Arc<Element>>>,
    /// The length of all texts that this load has read.
    text_bytes: usize,
}

/// A path as it is written in a file.
#[derive(PartialEq, Eq, Hash)]
struct Reference {
    from: File,
    written: String,
}

impl FileReader {
    /// Makes the path `written` in `from` lead to `file`, with no search.
    pub fn link(&mut self, from: &File, written: &str, file: File) {
        self.found.insert(Reference { from: from.clone(), written: written.to_owned() }, Some(file));
    }

    /// Makes a generated text stand for its file.
    pub fn supply(&mut self, text: Text) {
        self.texts.insert(text.file.identity(), Some(Arc::new(text)));
    }

    /// Ends a load, and returns its findings. They come as an `Err` if any of them is an error.
    pub fn finish(&mut self) -> Result<Vec<Diagnostic>, Error> {
        self.listings = Listings::default();
        self.found = HashMap::new();
        self.texts = HashMap::new();
        self.roots = HashMap::new();
        self.text_bytes = 0;
        take(&mut self.report).finish()
    }

    /// The file that `path` names exactly, with no search.
    pub fn file(&self, path: &Path) -> File {
        File::in_pack(path, self.pack.as_ref())
    }

    /// The file that the path `written` in `from` names.
    pub fn search(&mut self, written: &str, from: &File) -> Option<File> {
        let entry = self.found.entry(Reference { from: from.clone(), written: written.to_owned() });
        entry.or_insert_with(|| lookup::find(written, from, &self.listings, &mut self.watched)).clone()
    }

    /// Like [`Self::search`], but a missing file is reported as an error at `origin`. `what` is the kind of file.
    pub fn find_path(&mut self, what: &str, written: &str, origin: &Origin) -> Option<File> {
        let from = &origin.text.file;
        let file = self.search(written, from);
        if file.is_none() {
            let help = || lookup::help_for_missing(written, from, &self.listings);
            self.report.error_with_slow_help(origin, format!("cannot find the {what} `{written}`"), help);
        }
        file
    }

    /// Like [`Self::find_path`], for the path in an attribute. A heightmap may also be a folder of tiles.
    pub fn find(&mut self, what: &str, path: &Attribute) -> Option<File> {
        if what == "heightmap" {
            self.find_file_or_folder(what, path.trimmed(), &path.origin)
        } else {
            self.find_path(what, path.trimmed(), &path.origin)
        }
    }

    /// Like [`Self::find_path`], for what may also be a folder of tiles.
    pub fn find_file_or_folder(&mut self, what: &str, written: &str, origin: &Origin) -> Option<File> {
        let from = &origin.text.file;
        let found = self.search(written, from).or_else(|| lookup::find_folder(written, from));
        found.or_else(|| self.find_path(what, written, origin))
    }

    /// The decoded text of a file. If the file cannot be read, that is reported.
    pub fn text(&mut self, file: &File) -> Option<Arc<Text>> {
        let text = self.try_text(file);
        self.report.accept(text)
    }

    /// Like [`Self::text`], but leaves the error to the caller.
    pub fn try_text(&mut self, file: &File) -> Result<Arc<Text>, Diagnostic> {
        let identity = file.identity();
        if let Some(Some(known)) = self.texts.get(&identity) {
            return Ok(Arc::clone(known));
        }
        // Both the path as written and the real path are watched, since either end of a link may change.
        self.watched.extend(file.disk_path().and_then(|path| std::path::absolute(path).ok()));
        self.watched.extend(identity.disk_path().filter(|path| path.is_absolute()).map(Path::to_owned));
        let text = if self.text_bytes > MAX_TOTAL_TEXT {
            let message = format!("the scene has too much text; the limit is {} MiB", MAX_TOTAL_TEXT >> 20);
            Err(Diagnostic::error(file.name(), message))
        } else {
            Text::read(file)
        };
        let text = text.map(Arc::new);
        self.text_bytes += text.as_ref().map_or(0, |text| text.content.len());
        self.texts.insert(identity, text.clone().ok());
        text
    }

    /// The root element of an XML file. If the file cannot be read or parsed, that is reported.
    pub fn root(&mut self, file: &File) -> Option<Arc<Element>> {
        let text = self.text(file)?;
        let parse = || {
            let root = xml::parse_and_warn(&text, &mut self.report);
            self.report.accept(root)
        };
        self.roots.entry(text.file.clone()).or_insert_with(parse).clone()
    }
}
