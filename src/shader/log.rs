//! Turns what a driver says about the translated code into findings in the user's files.

use std::path::Path;

use super::glsl::PREFIX;
use crate::error::{Diagnostic, Severity};
use crate::files::text::Origin;

/// The most findings taken from one log. One mistake can make a driver complain about every later line.
const MAX_FINDINGS: usize = 20;

/// One line of a driver's log.
struct LogEntry<'a> {
    /// The line of the translated code, counted from 1.
    line: usize,
    severity: Severity,
    message: &'a str,
}

/// The findings in a driver's `log`, of which at least one is an error.
///
/// `origins` says where each line of the translated code came from. A finding about a line with no origin
/// names only `file`.
pub(super) fn explain(log: &str, origins: &[Option<Origin>], file: &Path) -> Vec<Diagnostic> {
    // Without the translation's prefix, names read as the user wrote them.
    let log = log.replace(PREFIX, "").replace('\0', "");
    let mut findings = Vec::new();
    for LogEntry { line, severity, message } in log.lines().filter_map(parse_entry) {
        let finding = match origins.get(line.wrapping_sub(1)) {
            Some(Some(origin)) => origin.diagnostic(severity, message),
            _ => Diagnostic::new(severity, file, message),
        };
        if findings.len() < MAX_FINDINGS && !findings.contains(&finding) {
            findings.push(finding);
        }
    }
    let has_error = findings.iter().any(|finding| finding.severity() == Severity::Error);
    if !has_error {
        let cause = if log.trim().is_empty() { "it gives no reason" } else { log.trim() };
        findings.push(Diagnostic::error(file, format!("the driver refuses the shader: {cause}")));
    }
    findings
}

/// Reads a line of a log in any of these forms, where 0 numbers the source string and 12 the line:
///
/// | Driver | Form |
/// |---|---|
/// | Mesa | `0:12(5): error: message` |
/// | NVIDIA | `0(12) : error C1008: message` |
/// | AMD | `ERROR: 0:12: error(#143) message` |
/// | Intel, Apple and most of OpenGL ES | `ERROR: 0:12: message` |
fn parse_entry(text: &str) -> Option<LogEntry<'_>> {
    let (severity_before_place, rest) = split_severity(text);
    let (_source_string, rest) = split_number(rest)?;
    let (line, rest) = split_number(rest.strip_prefix([':', '('])?)?;
    let (_column, rest) = rest.split_once(':')?;
    let (severity_after_place, message) = split_severity(rest);
    let severity = severity_before_place.or(severity_after_place).unwrap_or(Severity::Error);
    Some(LogEntry { line, severity, message })
}

/// Splits a leading `error` or `warning`, in any letter case, from the rest of `text`.
fn split_severity(text: &str) -> (Option<Severity>, &str) {
    let text = text.trim();
    for (word, severity) in [("error", Severity::Error), ("warning", Severity::Warning)] {
        if let Some((start, rest)) = text.split_at_checked(word.len())
            && start.eq_ignore_ascii_case(word)
        {
            return (Some(severity), rest.trim_start_matches([':', ' ']));
        }
    }
    (None, text)
}

/// Splits a leading whole number from the rest of `text`.
fn split_number(text: &str) -> Option<(usize, &str)> {
    let digit_count = text.bytes().take_while(u8::is_ascii_digit).count();
    let (digits, rest) = text.split_at(digit_count);
    Some((digits.parse().ok()?, rest))
}
