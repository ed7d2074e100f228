//! Reads a statement that names a texture, such as `map_Kd -s 4 4 1 -clamp on my leaf.png`.

use super::names::{before_file_comment, file_name};
use super::number::number;
use super::statement::{Source, Statement, first_word, quoted};

/// The options of the specification, and the two that tinyobjloader adds.
const OPTIONS: [&str; 14] = [
    "-s",
    "-o",
    "-t",
    "-mm",
    "-clamp",
    "-imfchan",
    "-bm",
    "-boost",
    "-texres",
    "-blendu",
    "-blendv",
    "-cc",
    "-type",
    "-colorspace",
];

/// A texture's file, with the options that change how it looks.
pub(super) struct TextureMap {
    /// Where the statement is, for messages.
    pub place: String,
    pub picture: Picture,
    pub placement: Placement,
    /// `-clamp`
    pub is_clamped: bool,
}

/// All that decides a texture's texels.
#[derive(Clone, PartialEq)]
pub(super) struct Picture {
    pub name: String,
    /// `-mm`: each value from 0 to 1 becomes `base + gain * value`.
    pub base: f32,
    pub gain: f32,
    /// `-imfchan`
    pub channel: Option<Channel>,
}

/// A texture coordinate is multiplied by `scale`, and then `offset` is added.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Placement {
    /// `-s`
    pub scale: [f32; 2],
    /// `-o`
    pub offset: [f32; 2],
}

/// Which part of a picture gives the opacity.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
}

impl Default for Placement {
    fn default() -> Self {
        Self { scale: [1.0; 2], offset: [0.0; 2] }
    }
}

impl TextureMap {
    /// `None` if the statement names no file.
    pub fn parse(statement: &Statement, source: &Source) -> Result<Option<Self>, String> {
        let mut map = Self {
            place: source.place(statement.line),
            picture: Picture { name: String::new(), base: 0.0, gain: 1.0, channel: None },
            placement: Placement::default(),
            is_clamped: false,
        };
        let mut rest = before_file_comment(&statement.rest);
        while !rest.is_empty() {
            let (word, after) = first_word(rest);
            let has_name = !map.picture.name.is_empty();
            // A file's name may start with a dash, so an unknown option needs something after it.
            if is_option(word) || word.starts_with('-') && !after.is_empty() {
                rest = after;
                if let Err(cause) = map.take_option(word, &mut rest, source) {
                    source.warn(statement.line, format!("{cause}; the option is skipped"));
                }
            } else if has_name {
                return Err(format!("{} follows the file's name and its options", quoted(rest)));
            } else {
                map.picture.name = take_name(&mut rest).to_owned();
            }
        }
        Ok((!map.picture.name.is_empty()).then_some(map))
    }

    /// Applies an `option`, and takes its arguments from the start of `rest`.
    fn take_option(&mut self, option: &str, rest: &mut &str, source: &Source) -> Result<(), String> {
        match option.to_ascii_lowercase().as_str() {
            "-s" => {
                let [u, v, _] = take_numbers(option, rest, [1.0; 3])?;
                // A scale of 0 would show a single texel, so it is taken as not set.
                self.placement.scale = [u, v].map(|scale| if scale == 0.0 { 1.0 } else { scale });
            }
            "-o" => {
                let [u, v, _] = take_numbers(option, rest, [0.0; 3])?;
                self.placement.offset = [u, v];
            }
            "-t" => {
                if take_numbers(option, rest, [0.0; 3])? != [0.0; 3] {
                    source.neighbours.leave_out("the turbulence of textures");
                }
            }
            "-mm" => [self.picture.base, self.picture.gain] = take_numbers(option, rest, [0.0, 1.0])?,
            "-clamp" => self.is_clamped = take_switch(rest).ok_or("`-clamp` needs `on` or `off`")?,
            "-imfchan" => self.picture.channel = Some(channel(take_word(rest))?),
            // These change nothing that is drawn here.
            "-bm" | "-boost" | "-texres" => _ = take_numbers(option, rest, [0.0])?,
            "-blendu" | "-blendv" | "-cc" => _ = take_switch(rest),
            "-type" | "-colorspace" => _ = take_word(rest),
            _ => {
                while take_number(rest).is_some() || take_switch(rest).is_some() {}
                return Err(format!("{} is not an option of a texture", quoted(option)));
            }
        }
        Ok(())
    }
}

fn is_option(word: &str) -> bool {
    OPTIONS.iter().any(|option| option.eq_ignore_ascii_case(word))
}

fn channel(word: &str) -> Result<Channel, String> {
    match word.to_ascii_lowercase().as_str() {
        "r" => Ok(Channel::Red),
        "g" => Ok(Channel::Green),
        "b" => Ok(Channel::Blue),
        // The specification calls alpha "matte".
        "m" => Ok(Channel::Alpha),
        "l" => Ok(Channel::Luminance),
        _ => Err(format!("`-imfchan` needs r, g, b, m or l, not {}", quoted(word))),
    }
}

/// Takes a file's name, which may have blanks. It ends at an option that follows its extension.
fn take_name<'a>(rest: &mut &'a str) -> &'a str {
    let start = *rest;
    while !rest.is_empty() {
        let has_extension = take_word(rest).contains('.');
        if has_extension && is_option(first_word(rest).0) {
            break;
        }
    }
    file_name(&start[..start.len() - rest.len()])
}

fn take_word<'a>(rest: &mut &'a str) -> &'a str {
    let (word, after) = first_word(rest);
    *rest = after;
    word
}

fn take_number(rest: &mut &str) -> Option<f32> {
    let (word, after) = first_word(rest);
    number(word).ok().inspect(|_| *rest = after)
}

/// Takes the arguments of an `option`: at least one number, and at most as many as there are `defaults`.
fn take_numbers<const N: usize>(
    option: &str,
    rest: &mut &str,
    defaults: [f32; N],
) -> Result<[f32; N], String> {
    let given: Vec<_> = std::iter::from_fn(|| take_number(rest)).take(N).collect();
    if given.is_empty() || !given.iter().all(|number| number.is_finite()) {
        return Err(format!("`{option}` needs a finite number"));
    }
    Ok(std::array::from_fn(|index| *given.get(index).unwrap_or(&defaults[index])))
}

fn take_switch(rest: &mut &str) -> Option<bool> {
    let (word, after) = first_word(rest);
    let is_on = match word.to_ascii_lowercase().as_str() {
        "on" | "1" => true,
        "off" | "0" => false,
        _ => return None,
    };
    *rest = after;
    Some(is_on)
}
