//! Markup that has lost its end is blamed at its own start.

use std::path::Path;
use std::sync::Arc;

use super::parse_and_warn;
use crate::error::{Diagnostic, Error, Severity};
use crate::files::report::Report;
use crate::files::text::Text;

/// Stands before the place that a test expects a message to point at.
const MARK: char = '§';

fn findings(xml: &str) -> Vec<Diagnostic> {
    let mut report = Report::default();
    let root = parse_and_warn(&Arc::new(Text::generated(Path::new("a.xml"), xml)), &mut report);
    report.accept(root);
    match report.finish() {
        Ok(findings) | Err(Error::Input(findings)) => findings,
        Err(other) => panic!("{other}"),
    }
}

/// Asserts that `marked` has one finding, at its [`MARK`], and that the finding contains `words`.
#[track_caller]
fn assert_blamed(marked: &str, severity: Severity, words: &str) {
    let (before, after) = marked.split_once(MARK).unwrap();
    let line = before.split('\n').count();
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    let found = findings(&format!("{before}{after}"));
    let [finding] = found.as_slice() else { panic!("{marked}\n{found:#?}") };
    let shown = finding.to_string();
    assert_eq!(finding.severity(), severity, "{shown}");
    assert!(
        shown.contains(&format!("a.xml:{line}:{column}: ")) && shown.contains(words),
        "{marked}\n{shown}"
    );
}

#[test]
fn markup_that_runs_to_the_end_of_the_file_is_an_error_at_its_start() {
    for (marked, words) in [
        ("<a>\n§<!-- one\n<b/>\n</a>", "comment is never closed with `-->`"),
        ("<a>\n§<![CDATA[ one\n</a>", "CDATA section is never closed with `]]>`"),
        ("§<?xml version='1.0'>\n<a/>", "declaration is never closed with `?>`"),
        ("<a>\n<b>\n§</b\n\n</a>", "`</b` is never closed with `>`"),
        ("<a>\n§</a", "`</a` is never closed with `>`"),
    ] {
        assert_blamed(marked, Severity::Error, words);
    }
}

#[test]
fn markup_that_takes_a_later_end_is_blamed_for_the_tags_that_it_hides() {
    for (marked, words) in [
        ("§<!-- one\n<a>\n<!-- two -->\n</a>", "runs on to line 3"),
        ("§<!-- one\n<a>\n<!-- two -->\n</a>", "fails at line 4: broken XML: `</a>` closes nothing"),
        ("<a>\n<b>\n§<!-- one ->\n</b>\n<!-- two -->\n</a>", "comment is never closed"),
        ("§<!-- one\n<a/>\n<!-- two -->", "comment is never closed"),
        ("§<!-- one\n<a/>\n<!-- two -->\n<b/>\n<c/>", "comment is never closed"),
        ("<a>\n<b>§<![CDATA[ one\n</b>\n<c><![CDATA[ two ]]></c>\n</a>", "CDATA section is never closed"),
        ("§<?xml version='1.0'>\n<a b='[1]'>\n<?two ?>\n</a>", "never closed with `?>`"),
        ("§<!DOCTYPE a\n<a>\n</a>", "never closed with `>`"),
    ] {
        assert_blamed(marked, Severity::Error, words);
    }
}

#[test]
fn markup_that_hides_whole_elements_still_loads_with_a_warning() {
    for marked in [
        "<a>\n§<!-- one\n<b/>\n<!-- two -->\n</a>",
        "<a>\n§<!-- one -- >\n<b/>\n<!-- two -->\n</a>",
        "<a>\n<b>§<![CDATA[ one\n</b>\n<b><![CDATA[ two ]]></b>\n</a>",
        "<a>\n§<?one\n<b/>\n<?two ?>\n</a>",
    ] {
        assert_blamed(marked, Severity::Warning, "runs on to line 4");
    }
}

#[test]
fn a_missing_quote_is_blamed_on_its_own_attribute() {
    for marked in [
        "<a b=§\"1\n c=\"2\"\n d=\"3\"/>",
        "<a b=§\"1\n c=\"2\n d=\"3\"/>",
        "<a b=§\"1\n c = \"\"/>",
        "<a b=§\"1\n c=\"/path\"/>",
        "<a b=§\"1\n c=\" 2\"/>",
        "<a b=§\"1”\n c=\"2\"/>",
        "<a b=§\"1'\n c='2'/>",
        "<a b='x='\n c=§'2\n d='3'/>",
        "<a>\n<b c=§'1/>\n<d e='2'/>\n</a>",
    ] {
        assert_blamed(marked, Severity::Error, "quote that is never closed");
    }
    assert_blamed("<a b=1§\"\n c=\"2\"\n d=\"3\"/>", Severity::Error, "this quote closes nothing");
}

#[test]
fn sound_markup_gets_no_message() {
    for xml in [
        "<?xml version='1.0'?><!DOCTYPE a><!-- <b> -- --><a><!-- two --></a >",
        "<a><![CDATA[ <!-- x[y[0]] < 1 ]]><![CDATA[ <? ]]></a>",
        "<a b='x=' c = \"it's =\" d='>='/>",
        "<?editor folds='[1, 2]'?><a/>",
    ] {
        assert_eq!(findings(xml), [], "{xml}");
    }
}
