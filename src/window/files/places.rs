//! The worlds that open with one click: recent ones, the built-in ones, and this machine's Minecraft worlds.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use egui::{Button, RichText, Ui};

use super::recent;
use crate::files::{Location, file};
use crate::hud::DIM;
use crate::minecraft;
use crate::scene::Source;
use crate::window::preferences::game::{bedrock_save_folders, game_folders};

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Recent,
    BuiltIn,
    Minecraft,
}

impl Group {
    fn heading(self) -> &'static str {
        match self {
            Self::Recent => "Recent",
            Self::BuiltIn => "Built in",
            Self::Minecraft => "Minecraft",
        }
    }
}

struct Place {
    group: Group,
    name: String,
    /// The folder that tells it from a namesake.
    folder: String,
    /// In full.
    argument: String,
    source: Source,
}

/// The disk is searched each time the list comes into view, on a thread of its own.
#[derive(Default)]
pub struct Places {
    found: Vec<Place>,
    search: Option<JoinHandle<Vec<Place>>>,
    /// egui's count of passes when the list was last drawn, unless it has been outdated since.
    last_drawn: Option<u64>,
}

impl Places {
    pub fn source(&self, index: usize) -> Option<Source> {
        self.found.get(index).map(|place| place.source.clone())
    }

    pub fn outdate(&mut self) {
        self.last_drawn = None;
    }

    /// Call it between frames, so that an index from [`Self::list`] holds until it is used.
    pub fn keep_up(&mut self) {
        if let Some(search) = self.search.take_if(|search| search.is_finished()) {
            self.found = search.join().unwrap_or_default();
        }
    }

    /// Returns the index of the one that was clicked.
    pub fn list(&mut self, ui: &mut Ui) -> Option<usize> {
        let pass = ui.ctx().cumulative_pass_nr();
        if self.last_drawn.replace(pass).is_none_or(|last| pass.abs_diff(last) > 1) {
            self.search = Some(thread::spawn(search));
        }
        if self.search.is_some() {
            // Its result must show even if the window has come to rest.
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(50));
        }
        let mut chosen = None;
        let mut group = None;
        for (index, place) in self.found.iter().enumerate() {
            if group.replace(place.group) != Some(place.group) {
                ui.label(RichText::new(place.group.heading()).color(DIM));
            }
            ui.horizontal(|ui| {
                if ui.add(Button::new(&place.name).truncate()).on_hover_text(&place.argument).clicked() {
                    chosen = Some(index);
                }
                if ui.available_width() > 30.0 {
                    ui.add(egui::Label::new(RichText::new(&place.folder).color(DIM)).truncate());
                }
            });
        }
        chosen
    }
}

fn search() -> Vec<Place> {
    let is_there = |source: &Source| !matches!(source, Source::File(path) if !Location::may_exist(path));
    let recent = recent::read().into_iter().filter(is_there).map(|source| place(Group::Recent, source));
    let built_in = [Source::default(), Source::Empty].map(|source| place(Group::BuiltIn, source));
    let minecraft = minecraft_worlds().into_iter().map(|folder| place(Group::Minecraft, Source::File(folder)));
    recent.chain(built_in).chain(minecraft).collect()
}

/// The last played first.
fn minecraft_worlds() -> Vec<PathBuf> {
    let folders = game_folders().into_iter().map(|game| game.join("saves")).chain(bedrock_save_folders());
    let entries = folders.flat_map(fs::read_dir).flatten().flatten();
    let mut worlds: Vec<_> =
        entries.map(|entry| entry.path()).filter(|world| world.join("level.dat").is_file()).collect();
    worlds.sort_by_cached_key(|world| Reverse(file::stamp(&world.join("level.dat"))));
    worlds
}

fn place(group: Group, source: Source) -> Place {
    let last_part = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let (name, folder) = match &source {
        Source::File(path) if path.is_dir() || path.ends_with("level.dat") => {
            let own_folder = source.name();
            match minecraft::name_of(path) {
                // Bedrock names its folders at random, so the edition says more.
                Some(name) if file::folder_of(path).ends_with("minecraftWorlds") => (name, "Bedrock".into()),
                Some(name) if name != own_folder => (name, own_folder),
                _ => (own_folder, String::new()),
            }
        }
        Source::File(path) => (last_part(path), last_part(file::folder_of(path))),
        _ => (source.argument(), String::new()),
    };
    Place { group, name, folder, argument: source.argument(), source }
}
