//! Markup that has lost its end, and takes that of later markup. The fault then shows far from its cause, or not at all.

use std::ops::Range;
use std::sync::Arc;

use super::fault::Fault;
use super::markup::Markup;
use crate::error::Diagnostic;
use crate::files::report::Report;
use crate::files::text::{Origin, Text};

/// A comment or the like that seems to lack its own end, and so runs on to the end of a later one.
pub(super) struct Overrun {
    pub markup: &'static Markup,
    pub range: Range<usize>,
}

impl Overrun {
    fn fault(&self, text: &Arc<Text>) -> Fault {
        let last_line = Origin::new(text, self.range.end).warning("").line().unwrap_or(1);
        let cause = format!("{} of its own, so it runs on to line {last_line}", self.markup.never_closed());
        Fault::new(self.range.start, cause)
    }
}

/// Where the XML is broken, blames the first overrun, since the tags that an overrun hides are missed elsewhere.
/// Where the XML could be read, each overrun gets only a warning, since a comment may hold `<!--` on purpose.
pub(super) fn weigh<T>(
    parsed: Result<T, Diagnostic>,
    overruns: &[Overrun],
    text: &Arc<Text>,
    report: &mut Report,
) -> Result<T, Diagnostic> {
    if let Err(error) = &parsed
        && let Some(first) = overruns.first()
    {
        let place = error.line().map(|line| format!(" at line {line}")).unwrap_or_default();
        let help = format!("reading then fails{place}: {}", error.message());
        return Err(first.fault(text).into_error(text).with_help(help));
    }
    for overrun in overruns {
        let Fault { offset, cause } = overrun.fault(text);
        report.warning(&Origin::new(text, offset), cause);
    }
    parsed
}
