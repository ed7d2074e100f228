//! Where the frames of a flight go: into numbered pictures, a film, or a pipe.

use std::io::Write;
use std::path::{Path, PathBuf};

use corrie::{Error, Picture, tooling};

use super::args::Args;
use super::ffmpeg::{self, Film};
use super::film_format::FilmFormat;
use super::numbered::NumberedNames;
use crate::console;
use crate::failure::{Failure, Outcome};
use crate::load::Inputs;

pub(super) struct Output<'a> {
    /// As the user gave it.
    path: &'a Path,
    kind: Kind,
}

enum Kind {
    Numbered(NumberedNames),
    Film {
        format: &'static FilmFormat,
        program: PathBuf,
    },
    /// A pipe or a device, which gets one whole picture after another.
    Stream,
}

/// An [`Output`] that is taking frames.
pub(super) enum FrameWriter<'a> {
    Numbered(&'a NumberedNames),
    Film(Film<'a>),
    Stream { path: &'a Path, stream: Box<dyn Write> },
}

impl<'a> Output<'a> {
    /// The output that the flags name. Whatever is wrong with it is found here, before any work.
    pub fn choose(args: &'a Args) -> Outcome<Self> {
        let path = args.output.as_path();
        let usage = |cause: &str| Failure::Usage(format!("{}: {cause}", path.display()));
        let kind = match (NumberedNames::parse(path), FilmFormat::of(path)) {
            (Ok(None), Some(format)) => Kind::film(path, format, args.frame_rate())?,
            (Ok(Some(_)), Some(format)) if !format.is_also_a_picture() => {
                return Err(usage(
                    "a film is one file, so its name takes no number; write film.mp4, or f%03d.png for pictures",
                ));
            }
            (_, Some(format)) if !format.is_also_a_picture() => Kind::film(path, format, args.frame_rate())?,
            (Err(cause), _) => return Err(usage(&cause)),
            (Ok(Some(names)), _) => {
                tooling::check_picture_name(&names.path(0))?;
                Kind::Numbered(names)
            }
            (Ok(None), None) => {
                tooling::check_picture_name(path)?;
                if !tooling::is_stream(path) {
                    return Err(usage(
                        "a flight needs numbered pictures or a film, such as f%03d.png or film.mp4",
                    ));
                }
                Kind::Stream
            }
        };
        let output = Self { path, kind };
        tooling::check_writable(&output.file_of(0)).map_err(Error::from)?;
        Ok(output)
    }

    /// The file that frame `number` ends up in.
    fn file_of(&self, number: u32) -> PathBuf {
        match &self.kind {
            Kind::Numbered(names) => names.path(number),
            Kind::Film { .. } | Kind::Stream => self.path.to_owned(),
        }
    }

    pub fn refuse_to_overwrite(&self, inputs: &Inputs, frames: u32) -> Outcome {
        let files = if matches!(self.kind, Kind::Numbered(_)) { frames } else { 1 };
        (0..files).try_for_each(|number| inputs.refuse_to_overwrite(&self.file_of(number)))
    }

    /// The size to draw at. It differs from `wanted` only for a film that cannot have that size, and a note says so.
    pub fn picture_size(&self, wanted: [u32; 2]) -> [u32; 2] {
        let needs_even_size = matches!(self.kind, Kind::Film { format, .. } if format.needs_even_size);
        let size = if needs_even_size { wanted.map(|side| side.next_multiple_of(2)) } else { wanted };
        if size != wanted {
            let [width, height] = size;
            console::remark(format_args!(
                "note: this film's sides must be even, so it is drawn at {width}x{height}"
            ));
        }
        size
    }

    pub fn open(&self, size: [u32; 2], frame_rate: f64) -> Outcome<FrameWriter<'_>> {
        let path = self.path;
        Ok(match &self.kind {
            Kind::Numbered(names) => FrameWriter::Numbered(names),
            Kind::Film { format, program } => {
                FrameWriter::Film(Film::start(program, format, size, frame_rate, path)?)
            }
            Kind::Stream => {
                FrameWriter::Stream { path, stream: tooling::open_stream(path).map_err(Error::from)? }
            }
        })
    }

    /// A program that reads numbered pictures would go on into those of an earlier, longer flight.
    pub fn warn_of_earlier_frames(&self, frames: u32) {
        if let Kind::Numbered(names) = &self.kind
            && names.path(frames).exists()
        {
            let next = names.path(frames);
            console::remark(format_args!(
                "warning: {} follows the last frame, but is not of this flight",
                next.display()
            ));
        }
    }
}

impl Kind {
    fn film(path: &Path, format: &'static FilmFormat, frame_rate: f64) -> Outcome<Self> {
        let name = path.display();
        let highest = format.highest_frame_rate;
        if frame_rate > highest {
            return Err(Failure::Usage(format!(
                "{name}: players would slow this film down; give --fps {highest} or less, or write an .mp4"
            )));
        }
        let Some(program) = ffmpeg::find() else {
            return Err(Failure::Message(format!(
                "{name}: a film needs ffmpeg, which is not on PATH; install it, or write numbered pictures with \
                 --frames N -o f%03d.png"
            )));
        };
        Ok(Self::Film { format, program })
    }
}

impl FrameWriter<'_> {
    pub fn add(&mut self, number: u32, picture: &Picture) -> Outcome {
        match self {
            Self::Numbered(names) => Ok(picture.save(names.path(number))?),
            Self::Film(film) => film.add(picture),
            Self::Stream { path, stream } => {
                let bytes = tooling::encode_picture(picture, path)?;
                stream
                    .write_all(&bytes)
                    .and_then(|()| stream.flush())
                    .map_err(|cause| Failure::writing(path, &cause))
            }
        }
    }

    pub fn finish(self) -> Outcome {
        match self {
            Self::Film(film) => film.finish(),
            Self::Numbered(_) | Self::Stream { .. } => Ok(()),
        }
    }
}
