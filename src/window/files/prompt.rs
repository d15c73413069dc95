//! The window in which a path is typed, or a world is chosen.

use std::path::PathBuf;

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Event, Id, Key, Modal, RichText, ScrollArea, TextEdit, Ui};

use super::places::Places;
use super::purpose::Purpose;
use super::tasks::TaskId;
use super::typed_path;
use crate::files::file;
use crate::hud::{ACCENT, DIM, WARNING};
use crate::scene::Source;
use crate::words::listed;

const WIDTH: f32 = 440.0;
/// What the rest of the window takes, in points.
const BESIDES_LIST: f32 = 190.0;
const TALLEST_LIST: f32 = 380.0;

pub enum Answer {
    Path {
        path: PathBuf,
        may_replace: Vec<PathBuf>,
    },
    World(Source),
    /// Asks for the system's dialog.
    Browse(Purpose),
    Cancel,
}

#[derive(PartialEq)]
pub enum Stage {
    Typing,
    Failed(String),
    /// Confirming the same text again replaces these files.
    Confirming(Vec<PathBuf>),
    Working(TaskId),
}

pub struct Prompt {
    pub purpose: Purpose,
    pub stage: Stage,
    text: String,
    /// What a relative path starts from.
    working_folder: PathBuf,
    is_new: bool,
}

impl Prompt {
    pub fn new(purpose: Purpose, suggestion: Option<&PathBuf>) -> Self {
        let working_folder = std::env::current_dir().unwrap_or_default();
        let text = suggestion.map(|path| path.display().to_string()).unwrap_or_default();
        Self { purpose, stage: Stage::Typing, text, working_folder, is_new: true }
    }

    pub fn show(&mut self, context: &egui::Context, places: &mut Places, has_dialogs: bool) -> Option<Answer> {
        let request = self.purpose.request();
        let mut answer = None;
        let modal = Modal::new(Id::unique(request.title)).show(context, |ui| {
            ui.set_width(WIDTH.min(context.content_rect().width() - 32.0).max(100.0));
            ui.heading(request.title);
            ui.label(request.advice);
            let is_entered = self.field(ui);
            self.status(ui);
            ui.add_space(6.0);
            let is_idle = !matches!(self.stage, Stage::Working(_));
            ui.horizontal(|ui| {
                let (verb, may_replace) = match &self.stage {
                    Stage::Confirming(files) => ("Replace", files.clone()),
                    _ => (request.verb, Vec::new()),
                };
                let path = typed_path(&self.text).filter(|_| is_idle);
                if ui.add_enabled(path.is_some(), Button::new(verb)).clicked() || is_entered {
                    answer = path.map(|path| Answer::Path { path, may_replace });
                }
                for (name, purpose) in [("Browse files…", Purpose::Open), ("Browse folders…", Purpose::OpenFolder)]
                {
                    if has_dialogs
                        && self.purpose.takes_a_world()
                        && ui.add_enabled(is_idle, Button::new(name)).clicked()
                    {
                        answer = Some(Answer::Browse(purpose));
                    }
                }
                if ui.button(if is_idle { "Cancel" } else { "Hide" }).clicked() {
                    answer = Some(Answer::Cancel);
                }
            });
            if self.purpose.takes_a_world() {
                ui.separator();
                let height = (context.content_rect().height() - BESIDES_LIST).clamp(60.0, TALLEST_LIST);
                let list = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
                let chosen = list.auto_shrink(false).show(ui, |ui| places.list(ui)).inner;
                if let Some(source) = chosen.filter(|_| is_idle).and_then(|index| places.source(index)) {
                    answer = Some(Answer::World(source));
                }
            }
        });
        // A click beside the window does not close it, as that may only be to give Quadrel the keyboard.
        let is_escaped = modal.is_top_modal && context.input(|input| input.key_pressed(Key::Escape));
        answer.or(is_escaped.then_some(Answer::Cancel))
    }

    /// Returns whether Enter was pressed in it.
    fn field(&mut self, ui: &mut Ui) -> bool {
        let id = Id::unique("typed path");
        let is_new = std::mem::take(&mut self.is_new);
        if is_new || ui.memory(|memory| memory.focused().is_none()) {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        if is_new {
            // egui never saw the last Enter come up, and would take the next for a repeat.
            ui.input_mut(|input| input.keys_down.clear());
            // Selected, so that typing replaces the suggestion.
            let mut state = egui::text_edit::TextEditState::default();
            let end = CCursor::new(self.text.chars().count());
            state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), end)));
            state.store(ui.ctx(), id);
        }
        let field = ui.add(TextEdit::singleline(&mut self.text).id(id).return_key(None).desired_width(f32::INFINITY));
        if field.changed() && !matches!(self.stage, Stage::Working(_)) {
            self.stage = Stage::Typing;
        }
        // A held key must not go on to agree to replacing a file.
        let is_enter =
            |event: &Event| matches!(event, Event::Key { key: Key::Enter, pressed: true, repeat: false, .. });
        ui.memory(|memory| memory.has_focus(id)) && ui.input(|input| input.events.iter().any(is_enter))
    }

    fn status(&self, ui: &mut Ui) {
        let (text, colour) = match &self.stage {
            Stage::Typing if self.text.is_empty() => ("A file can also be dropped on the window.".into(), DIM),
            Stage::Typing => (format!("The working folder is {}", self.working_folder.display()), DIM),
            Stage::Failed(error) => (error.clone(), WARNING),
            Stage::Confirming(files) => {
                let names: Vec<_> = files.iter().map(|path| file::name(path)).collect();
                let (verb, object) = if files.len() == 1 { ("exists", "it") } else { ("exist", "them") };
                (format!("{} {verb} already. Press Enter again to replace {object}.", listed(&names)), ACCENT)
            }
            Stage::Working(_) => ("Working…".into(), DIM),
        };
        ui.label(RichText::new(text).color(colour));
    }
}
