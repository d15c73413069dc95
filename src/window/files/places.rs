//! The worlds that open with one click: recent ones, this machine's Minecraft worlds, the built-in ones, and saves.

use std::cmp::Reverse;
use std::fs;
use std::path::PathBuf;
use std::thread::{self, JoinHandle};

use egui::{Align2, Color32, ColorImage, FontId, Pos2, Rect, RichText, Sense, TextureHandle, Ui, Vec2, vec2};

use super::{recent, saves};
use crate::files::{Location, Picture, file};
use crate::hud::{DIM, TEXT};
use crate::minecraft::{self, without_formatting};
use crate::scene::Source;
use crate::window::preferences::game::{bedrock_save_folders, game_folders};

/// In points, as is the next.
const ROW: f32 = 38.0;
const ICON: f32 = 32.0;
const ICON_PIXELS: u32 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Recent,
    Minecraft,
    BuiltIn,
    Saves,
}

impl Group {
    fn heading(self) -> &'static str {
        match self {
            Self::Recent => "Recent",
            Self::BuiltIn => "Built in",
            Self::Minecraft => "Minecraft",
            Self::Saves => "Your saves",
        }
    }
}

struct Place {
    group: Group,
    name: String,
    /// What tells it from a namesake.
    detail: String,
    source: Source,
    icon: Option<ColorImage>,
    /// The icon, once it has been shown.
    texture: Option<TextureHandle>,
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
        for (index, place) in self.found.iter_mut().enumerate() {
            if group.replace(place.group) != Some(place.group) {
                ui.label(RichText::new(place.group.heading()).color(DIM));
            }
            chosen = chosen.or(place.row(ui).then_some(index));
        }
        chosen
    }
}

impl Place {
    /// Returns whether it was clicked.
    fn row(&mut self, ui: &mut Ui) -> bool {
        let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click());
        if !ui.is_rect_visible(row) {
            return false;
        }
        let painter = ui.painter_at(row);
        if response.hovered() || response.has_focus() {
            painter.rect_filled(row, 4.0, ui.visuals().widgets.hovered.bg_fill);
        }
        let icon = Rect::from_min_size(row.min + Vec2::splat((ROW - ICON) / 2.0), Vec2::splat(ICON));
        if let Some(image) = self.icon.take() {
            self.texture = Some(ui.ctx().load_texture(&self.name, image, egui::TextureOptions::LINEAR));
        }
        if let Some(texture) = &self.texture {
            painter.image(texture.id(), icon, Rect::from_min_size(Pos2::ZERO, Vec2::splat(1.0)), Color32::WHITE);
        } else {
            let initial: String = self.name.chars().take(1).flat_map(char::to_uppercase).collect();
            painter.rect_filled(icon, 4.0, Color32::from_rgb(62, 70, 86));
            painter.text(icon.center(), Align2::CENTER_CENTER, initial, FontId::proportional(17.0), DIM);
        }
        let (anchor, at) = if self.detail.is_empty() {
            (Align2::LEFT_CENTER, icon.right_center())
        } else {
            (Align2::LEFT_TOP, icon.right_top())
        };
        painter.text(at + Vec2::X * 8.0, anchor, &self.name, FontId::proportional(14.0), TEXT);
        painter.text(
            icon.right_bottom() + Vec2::X * 8.0,
            Align2::LEFT_BOTTOM,
            &self.detail,
            FontId::proportional(11.0),
            DIM,
        );
        response.on_hover_text(self.source.argument()).clicked()
    }
}

fn search() -> Vec<Place> {
    let mut recent = recent::read();
    recent.retain(|source| !matches!(source, Source::File(path) if !Location::may_exist(path)));
    let saves = saves::all(&recent).into_iter().map(|save| place(Group::Saves, Source::File(save)));
    let minecraft = minecraft_worlds().into_iter().map(|folder| place(Group::Minecraft, Source::File(folder)));
    let built_in = [Source::default(), Source::Empty].map(|source| place(Group::BuiltIn, source));
    recent
        .into_iter()
        .map(|source| place(Group::Recent, source))
        .chain(minecraft)
        .chain(built_in)
        .chain(saves)
        .collect()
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
    let mut icon = None;
    let (name, detail) = match &source {
        Source::File(path) if group == Group::Saves => {
            (saves::world_of(path), [saves::date_of(path), file::name(path)])
        }
        Source::File(path) if minecraft::is_world(path) => {
            icon = minecraft::icon_of(path).map(|picture| middle_of(&picture));
            // Bedrock names its folders at random, so the edition says more.
            let folder =
                if file::folder_of(path).ends_with("minecraftWorlds") { "Bedrock".into() } else { source.name() };
            let name = minecraft::name_of(path).unwrap_or(without_formatting(&source.name()));
            let played = saves::date_of(&if path.is_dir() { path.join("level.dat") } else { path.clone() });
            (name.clone(), [played, Some(without_formatting(&folder)).filter(|it| *it != name).unwrap_or_default()])
        }
        Source::File(path) => (file::name(path), [String::new(), file::name(file::folder_of(path))]),
        _ => (source.argument(), Default::default()),
    };
    let detail = Vec::from_iter(detail.into_iter().filter(|part| !part.is_empty())).join(" · ");
    Place { group, name, detail, source, icon, texture: None }
}

/// The largest square of a picture, at the size of an icon.
fn middle_of(picture: &Picture) -> ColorImage {
    let side = picture.width.min(picture.height);
    let along = |step: u32, length: u32| (length - side) / 2 + step * side / ICON_PIXELS;
    let pixel =
        |index| picture.get(along(index % ICON_PIXELS, picture.width), along(index / ICON_PIXELS, picture.height));
    ColorImage::from_rgba_unmultiplied(
        [ICON_PIXELS as usize; 2],
        Vec::from_iter((0..ICON_PIXELS.pow(2)).map(pixel)).as_flattened(),
    )
}
