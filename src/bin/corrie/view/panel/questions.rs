//! Dialogs that keep an edit from being lost.

use std::path::PathBuf;

use egui::{Button, Context, Id, Key, Modal, RichText, ScrollArea, Ui};

use super::{Action, theme};
use crate::console;
use crate::view::document::Document;

/// The width of a dialog's text, in points.
const WIDTH: f32 = 520.0;
/// The gap between a dialog's text and its edge, in points.
const PADDING: i8 = 16;
/// In a narrow window, the text is this many points narrower than the window, to leave room for padding and a gap.
const SIDE_ROOM: f32 = 48.0;
/// The greatest height of the list of edits, in points. A longer list scrolls, so that the buttons stay in view.
const TALLEST_LIST: f32 = 140.0;

pub enum Question {
    /// The window is being closed with unsaved edits.
    Close,
    /// Saving was asked for, but another program has changed `file`.
    Overwrite { file: PathBuf, then_close: bool },
    /// Saving was asked for, but the material is built in.
    NoFile,
}

/// What a question says.
struct Wording {
    title: String,
    text: String,
    /// Enter chooses the first answer.
    answers: Vec<Answer>,
}

/// A button of a dialog.
#[derive(Clone, Copy)]
struct Answer {
    label: &'static str,
    /// `None` only ends the dialog.
    action: Option<Action>,
}

impl Answer {
    const CANCEL: Self = Self { label: "Cancel", action: None };

    fn new(label: &'static str, action: Action) -> Self {
        Self { label, action: Some(action) }
    }
}

/// Shows the question, if there is one, and clears it once it is answered. Returns the action that was chosen.
pub fn ask(context: &Context, question: &mut Option<Question>, document: &Document) -> Option<Action> {
    let Wording { title, text, answers } = wording(question.as_ref()?, document);
    let modal =
        Modal::new(Id::unique("question")).frame(theme::card().inner_margin(PADDING)).show(context, |ui| {
            ui.set_width((context.content_rect().width() - SIDE_ROOM).clamp(theme::NARROWEST_TEXT, WIDTH));
            ui.label(RichText::new(title).size(theme::TITLE_SIZE).strong());
            ui.add_space(theme::LINE_GAP);
            ui.label(text);
            ui.add_space(theme::LINE_GAP);
            unsaved_lines(ui, document);
            ui.add_space(theme::SECTION_GAP);
            ui.horizontal(|ui| buttons(ui, &answers)).inner
        });
    if modal.inner.is_some() || modal.should_close() {
        *question = None;
        context.request_repaint();
    }
    modal.inner?.action
}

fn wording(question: &Question, document: &Document) -> Wording {
    match question {
        Question::Close => {
            let mut answers = Vec::new();
            if document.edits.iter().any(|edit| edit.can_save) {
                answers
                    .push(Answer::new("Save and close", Action::Save { overwrite: false, then_close: true }));
            }
            answers.push(Answer::new("Close without saving", Action::Discard));
            answers.push(Answer::CANCEL);
            Wording {
                title: format!("{} not saved", console::count(document.edits.len(), "value")),
                text: "Whatever is not saved is printed in the terminal.".into(),
                answers,
            }
        }
        Question::Overwrite { file, then_close } => Wording {
            title: "The file has been changed elsewhere".into(),
            text: format!(
                "Write these values over those in {}? The rest of the file stays as it is now.",
                file.display()
            ),
            answers: vec![
                Answer::CANCEL,
                Answer::new("Overwrite", Action::Save { overwrite: true, then_close: *then_close }),
            ],
        },
        Question::NoFile => Wording {
            title: "This material is built in".into(),
            text:
                "It has no file to save to. Run \"corrie new DIR\" for an editable copy of the demo, or add \
                   \"--heightmap FILE\" for your own land, and put these lines in the material there."
                    .into(),
            answers: vec![Answer::new("Print them in the terminal", Action::PrintEdits), Answer::CANCEL],
        },
    }
}

/// Lists the unsaved edits as lines of XML.
fn unsaved_lines(ui: &mut Ui, document: &Document) {
    let lines: Vec<_> = document.edits.iter().map(|edit| edit.xml()).collect();
    theme::card().fill(theme::WELL).show(ui, |ui| {
        ScrollArea::vertical()
            .max_height(TALLEST_LIST)
            .auto_shrink([false, true])
            .show(ui, |ui| ui.monospace(lines.join("\n")));
    });
}

/// Shows a button for each answer, and returns the answer that the user chose in this frame.
fn buttons(ui: &mut Ui, answers: &[Answer]) -> Option<Answer> {
    let mut chosen = None;
    for (index, answer) in answers.iter().enumerate() {
        if ui.add(Button::new(answer.label).selected(index == 0)).clicked() {
            chosen = Some(*answer);
        }
    }
    if chosen.is_none() && ui.input(|input| input.key_pressed(Key::Enter)) {
        chosen = Some(answers[0]);
    }
    chosen
}
