//! Checks a material's names and values against what is declared.

use super::parse::{Setting, WrittenComponents};
use super::{Parameter, flag_bit};
use crate::assets::parameters::{Component, Declaration, Kind, Uniform};
use crate::files::number::COMPONENTS;
use crate::files::report::Report;
use crate::files::suggest::{closest, hint};
use crate::shader::flag::flag_number;

/// What a material is checked against.
#[derive(Clone, Copy)]
pub(in crate::assets) struct Declarations {
    /// What the material's own kind of node can set.
    pub own: &'static Declaration,
    /// What every kind of node can set. These explain a name that belongs in another material.
    pub all: &'static [&'static Declaration],
}

/// Refuses a value that would leave a shader with no number to draw.
pub(super) fn usable(parameter: &Parameter, value: [f32; 4]) -> Result<(), String> {
    let name = &parameter.name;
    if !value.iter().all(|component| component.is_finite()) {
        return Err(format!("`{name}` must be finite"));
    }
    let is_direction = parameter.declared.is_some_and(|uniform| uniform.kind == Kind::Direction);
    if is_direction && value[..3] == [0.0; 3] {
        return Err(format!("`{name}` is a direction, so a, b and c cannot all be 0"));
    }
    Ok(())
}

/// Warns of components that are left out, unused, out of range or in the wrong order.
pub(super) fn components(setting: &Setting<WrittenComponents>, declared: &Uniform, report: &mut Report) {
    // A direction may have any length, and any of its components may be left out.
    if declared.kind == Kind::Direction {
        return;
    }
    let Setting { name, origin, value: written, .. } = setting;
    let value = written.map(Option::unwrap_or_default);
    for (index, attribute) in COMPONENTS.into_iter().enumerate() {
        let number = value[index];
        let default = declared.default[index];
        let Some(&Component { label, min, max }) = declared.components.get(index) else {
            // Colours often come with an alpha of 1, which needs no warning.
            if number != 0.0 && declared.kind == Kind::Number {
                report.warning(origin, format!("`{name}` does not use `{attribute}`; it is ignored"));
            }
            continue;
        };
        let is_zero_expected = default == 0.0 && (min..=max).contains(&0.0);
        if written[index].is_none() && !is_zero_expected {
            let message = format!("`{name}` leaves out `{attribute}` ({label}), which makes it 0");
            report.warning_with_help(origin, message, format!("write it out; the default is {default}"));
        } else if !(min..=max).contains(&number) {
            let message = format!("`{name}` has {label} {number}, outside its range of {min} to {max}");
            report.warning(origin, message);
        }
    }
    for ([first, second], [low, high]) in declared.components.array_windows().zip(value.array_windows()) {
        if are_ends_of_a_range(first, second) && low > high {
            let message = format!("`{name}` has {} {low} above {} {high}", first.label, second.label);
            report.warning(origin, message);
        }
    }
}

/// Whether two components are labelled as a pair, such as `min height` and `max height`.
fn are_ends_of_a_range(first: &Component, second: &Component) -> bool {
    let quantity = first.label.strip_prefix("min ");
    quantity.is_some() && quantity == second.label.strip_prefix("max ")
}

/// Warns of a setting whose name is none of the `known` ones. `what` is "uniform", "sampler" or "flag".
pub(super) fn unknown<'a, T>(
    what: &str,
    setting: &Setting<T>,
    known: impl IntoIterator<Item = &'a str>,
    declarations: Declarations,
    report: &mut Report,
) {
    let Setting { name, origin, linked, .. } = setting;
    let owner =
        declarations.all.iter().find(|other| other.uniform(name).is_some() || other.sampler(name).is_some());
    // A linked file may serve other kinds of material too.
    if *linked && owner.is_some() {
        return;
    }
    let known: Vec<_> = known.into_iter().collect();
    let help = match owner {
        Some(owner) if closest(name, known.iter().copied()).is_none() => {
            format!("`{name}` belongs in the material of a <{}>", owner.name)
        }
        _ => hint(name, known),
    };
    report.warning_with_help(origin, format!("unknown {what} `{name}`; it is ignored"), help);
}

/// Keeps the last setting of each name, in the place of the first. Warns where one file sets a name twice.
pub(super) fn keep_winners<T>(settings: &mut Vec<Setting<T>>, report: &mut Report) {
    let mut winners: Vec<Setting<T>> = Vec::new();
    for setting in settings.drain(..) {
        let Some(earlier) = winners.iter_mut().find(|earlier| earlier.name == setting.name) else {
            winners.push(setting);
            continue;
        };
        if earlier.origin.text.file == setting.origin.text.file {
            let message = format!("`{}` is set twice; this later one is used", setting.name);
            report.warning(&setting.origin, message);
        }
        *earlier = setting;
    }
    *settings = winners;
}

/// Returns the bits of the `written` flags that are among the `known` full names, and warns of the others.
/// Only its number identifies a flag. Its label serves to guess what was meant.
pub(super) fn flags(
    written: &[Setting<()>],
    known: &[&str],
    declarations: Declarations,
    report: &mut Report,
) -> u32 {
    let mut bits = 0;
    for flag in written {
        let Setting { name, origin, .. } = flag;
        let number = flag_number(name);
        let same_number = known.iter().find(|known| flag_number(known) == number);
        let same_label = known.iter().find(|known| flag_label(known) == flag_label(name));
        if let Some(number) = number
            && let Some(meant) = same_number
        {
            if let Some(other) = same_label.filter(|other| *other != meant) {
                let message = format!("the number of `{name}` makes it the flag `{meant}`");
                report.warning_with_help(origin, message, format!("did you mean `{other}`?"));
            } else if bits & flag_bit(number) != 0 {
                report.warning(origin, format!("the flag `{meant}` is set twice"));
            }
            bits |= flag_bit(number);
        } else if let Some(likely) = same_label {
            let message = format!("unknown flag `{name}`; it is ignored");
            report.warning_with_help(origin, message, format!("did you mean `{likely}`?"));
        } else {
            unknown("flag", flag, known.iter().copied(), declarations, report);
        }
    }
    bits
}

/// A flag's name without its number, in lower case: `rocks` for `_F01_Rocks`.
fn flag_label(name: &str) -> String {
    let start = if flag_number(name).is_some() { "_F01_".len() } else { 0 };
    name.get(start..).unwrap_or("").to_lowercase()
}
