//! Dialogs that keep an edit from being lost.

use std::path::PathBuf;

use egui::{Button, Context, Id, Key, Modal, RichText, ScrollArea, Ui};

use super::{Action, theme};
use crate::console;
use crate::view::document::Document;

pub enum Question {
    /// The window is being closed with unsaved edits.
    Close,
    Overwrite {
        file: PathBuf,
        then_close: bool,
    },
    /// Saving was asked for, but the material is built in.
    NoFile,
}

/// A button and what it does; `None` only ends the dialog. The first is also what Enter does.
type Answer = (&'static str, Option<Action>);

/// Shows the question, if there is one, and clears it once it is answered.
pub fn ask(context: &Context, question: &mut Option<Question>, document: &Document) -> Option<Action> {
    let (title, text, answers) = wording(question.as_ref()?, document);
    let modal =
        Modal::new(Id::unique("question")).frame(theme::card().inner_margin(16)).show(context, |ui| {
            ui.set_width(520.0_f32.min(context.content_rect().width() - 48.0).max(100.0));
            ui.label(RichText::new(title).size(16.0).strong());
            ui.add_space(4.0);
            ui.label(text);
            ui.add_space(4.0);
            unsaved_lines(ui, document);
            ui.add_space(8.0);
            ui.horizontal(|ui| buttons(ui, &answers)).inner
        });
    if modal.inner.is_some() || modal.should_close() {
        *question = None;
        context.request_repaint();
    }
    modal.inner?
}

fn wording(question: &Question, document: &Document) -> (String, String, Vec<Answer>) {
    let values = console::count(document.edits.len(), "value");
    match question {
        Question::Close => {
            let save = ("Save and close", Some(Action::Save { overwrite: false, then_close: true }));
            let mut answers = vec![("Close without saving", Some(Action::Discard)), ("Cancel", None)];
            if document.edits.iter().any(|edit| edit.can_save) {
                answers.insert(0, save);
            }
            (
                format!("{values} not saved"),
                "Whatever is not saved is printed in the terminal.".into(),
                answers,
            )
        }
        Question::Overwrite { file, then_close } => (
            "The file has been changed elsewhere".into(),
            format!(
                "Write these values over those in {}? The rest of the file stays as it is now.",
                file.display()
            ),
            vec![
                ("Cancel", None),
                ("Overwrite", Some(Action::Save { overwrite: true, then_close: *then_close })),
            ],
        ),
        Question::NoFile => (
            "This material is built in".into(),
            "It has no file to save to. Run \"corrie new DIR\" for an editable copy of the demo, or add \
             \"--heightmap FILE\" for your own land, and put these lines in the material there."
                .into(),
            vec![("Print them in the terminal", Some(Action::PrintEdits)), ("Cancel", None)],
        ),
    }
}

fn unsaved_lines(ui: &mut Ui, document: &Document) {
    let lines: Vec<_> = document.edits.iter().map(|edit| edit.xml()).collect();
    theme::card().fill(theme::WELL).show(ui, |ui| {
        ScrollArea::vertical()
            .max_height(140.0)
            .auto_shrink([false, true])
            .show(ui, |ui| ui.monospace(lines.join("\n")));
    });
}

fn buttons(ui: &mut Ui, answers: &[Answer]) -> Option<Option<Action>> {
    let mut chosen = None;
    for (index, (label, action)) in answers.iter().enumerate() {
        if ui.add(Button::new(*label).selected(index == 0)).clicked() {
            chosen = Some(*action);
        }
    }
    chosen.or_else(|| ui.input(|input| input.key_pressed(Key::Enter)).then_some(answers[0].1))
}
