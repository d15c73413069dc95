//! The player, the tools, the clipboard and undo, with no GPU and no workers.
//!
//! An [`Action`] goes to `apply`, where `aim` finds what is pointed at, `tools` turns a click into an edit, and
//! `document` keeps it.

mod action;
mod aim;
mod apply;
mod autosave;
mod clipboard;
mod cutaway;
mod document;
mod hand;
mod player;
mod preview;
mod stance;
mod tools;

use std::cell::Cell;
use std::sync::Arc;

use glam::{DVec3, IVec3};

pub use action::Action;
pub use aim::{Aim, Pointer};
pub use autosave::{Autosave, Closed, data_folder};
pub use clipboard::{Floating, read_clip};
pub use cutaway::Cutaway;
pub use document::Stale;
pub use hand::{Corner, HOTBAR_SLOTS, Hand, Tool, Verb};
pub use player::{Gait, Steering};
pub use preview::Preview;
pub use stance::Stance;

use self::aim::{Cast, Sight};
use self::document::Document;
use self::player::Player;
use self::tools::Tools;
use crate::save::Header;
use crate::scene::{Camera, Repacking, Scene};
use crate::world::{Aabb, Clip, Cut, Edit, Hit, Material, MaterialId, Region, World};

/// The grid reaches at least this far past the scene, and grows in steps of it.
const GRID_MARGIN: i32 = 16;

pub struct Editor {
    pub camera: Camera,
    pub hand: Hand,
    /// Previews what a click would do, and shows a grid to build on.
    pub assists: bool,
    document: Document,
    cutaway: Cutaway,
    /// What the cutaway leaves, if it hides anything.
    cut: Option<Cut>,
    cuts_made: u64,
    player: Player,
    pointer: Pointer,
    last_cast: Cell<Option<Cast>>,
    preview: Preview,
    /// It outlasts the scene.
    clipboard: Option<Arc<Clip>>,
    notices: Vec<String>,
}

impl Default for Editor {
    /// Starts on an empty scene.
    fn default() -> Self {
        let scene = Scene::void();
        Self {
            camera: Camera::default(),
            hand: Hand::new(&scene),
            assists: false,
            document: Document::new(scene, 0),
            cutaway: Cutaway::default(),
            cut: None,
            cuts_made: 0,
            player: Player::default(),
            pointer: Pointer::default(),
            last_cast: Cell::default(),
            preview: Preview::default(),
            clipboard: None,
            notices: Vec::new(),
        }
    }
}

impl Editor {
    /// Replaces the scene. The camera stays where it is.
    pub fn open(&mut self, mut scene: Scene) {
        self.notices.append(&mut scene.take_warnings());
        self.hand = Hand::new(&scene);
        // What a pack lacks for the hotbar is no news of the scene.
        scene.catalogue.take_warnings();
        self.document = Document::new(scene, self.world_revision() + 1);
        (self.cutaway, self.cut, self.preview) = Default::default();
        self.last_cast.take();
        self.player.fly();
    }

    /// Only the look changes: edits, undo and all else stay. Returns false if it has to be made again.
    pub fn take_packs(&mut self, repacking: Repacking) -> bool {
        let Some(scene) = repacking.finish(self.scene()) else { return false };
        self.hand.cancel();
        self.hand.renew(scene.world.materials());
        self.document.repack(scene);
        self.cut = self.cutaway.shown().map(Cut::new);
        self.preview = Preview::default();
        self.last_cast.take();
        true
    }

    /// Shows or hides the chunks that the game has not finished. Edits and undo stay.
    pub fn show_unfinished(&mut self, is_wanted: bool) {
        for region in self.document.scene.show_unfinished(is_wanted) {
            self.reread(region);
        }
    }

    /// Puts the camera where the scene is first seen from, and returns the point that it looks at.
    pub fn reset_camera(&mut self, aspect: f64) -> DVec3 {
        self.camera.orbit = None;
        self.document.scene.place_camera(&mut self.camera, aspect)
    }

    pub fn show_frame(&mut self, frame: u32) -> Result<(), String> {
        self.revise(|document| document.show_frame(frame))
    }

    /// Shows afresh a box of the world whose files have changed.
    pub fn reread(&mut self, region: Region) {
        self.document.revision += 1;
        self.document.stale.push(Stale::Replaced(region));
        self.last_cast.take();
    }

    /// What is in hand may have been lifted from the blocks that change, or be of a material that does.
    fn revise(&mut self, change: impl FnOnce(&mut Document) -> Result<(), String>) -> Result<(), String> {
        change(&mut self.document)?;
        self.hand.cancel();
        self.hand.renew(self.document.scene.world.materials());
        self.last_cast.take();
        Ok(())
    }

    /// Adds a material and puts it in the hand. Returns `None` when the table is full.
    pub fn add_material(&mut self, material: Material) -> Option<MaterialId> {
        self.document.add_material(material).inspect(|&id| self.hand.hold(id))
    }

    pub fn scene(&self) -> &Scene {
        &self.document.scene
    }

    /// The world as it is to be drawn, with what is being previewed.
    pub fn shown_world(&self) -> World {
        self.preview.world().unwrap_or(&self.scene().world).seen_through(self.cut.as_ref())
    }

    pub fn preview(&self) -> &Preview {
        &self.preview
    }

    pub fn refresh_preview(&mut self) {
        let fresh = if self.assists {
            self.preview.successor(&self.tools(), self.revision())
        } else {
            Some(Preview::default())
        };
        if let Some(old) = fresh.map(|fresh| std::mem::replace(&mut self.preview, fresh)) {
            self.document.stale.extend(old.changes().chain(self.preview.changes()).map(Stale::Edited));
        }
    }

    /// What has changed since the last call.
    pub fn take_stale(&mut self) -> Vec<Stale> {
        std::mem::take(&mut self.document.stale)
    }

    pub fn has_stale(&self) -> bool {
        !self.document.stale.is_empty()
    }

    pub fn last_edit(&self) -> Option<&Edit> {
        self.document.history.last_edit()
    }

    /// Rises whenever the blocks that are shown change.
    pub fn revision(&self) -> u64 {
        self.world_revision() + self.cuts_made
    }

    /// Rises whenever the scene's blocks change.
    pub fn world_revision(&self) -> u64 {
        self.document.revision
    }

    pub fn has_edits(&self) -> bool {
        self.document.has_edits
    }

    /// What a save of the present state starts with.
    pub fn header(&self) -> Header {
        Header { camera: Some(self.camera.saved()), ..self.scene().present_header() }
    }

    pub fn warn(&mut self, notice: String) {
        self.notices.push(notice);
    }

    /// Messages for the user since the last call, `with_warnings` of the scene or leaving those for later.
    pub fn take_notices(&mut self, with_warnings: bool) -> Vec<String> {
        if with_warnings {
            self.notices.append(&mut self.document.scene.take_warnings());
        }
        std::mem::take(&mut self.notices)
    }

    pub fn gait(&self) -> Gait {
        self.player.gait
    }

    pub fn body(&self) -> Aabb {
        self.player.body(self.camera.eye)
    }

    pub fn pointer(&self) -> Pointer {
        self.pointer
    }

    /// The block that is pointed at.
    pub fn target(&self) -> Option<Hit> {
        self.sight().target()
    }

    /// The same, or else the square of the grid.
    pub fn surface(&self) -> Option<Hit> {
        self.sight().surface()
    }

    /// The layer of blocks that stands on the ground grid, if that is shown.
    pub fn grid(&self) -> Option<Region> {
        let Document { ref scene, was_bare, grid_height, .. } = self.document;
        let bounds = scene.bounds.filter(|_| self.assists && (self.camera.orbit.is_some() || was_bare))?;
        let [min, max] = [bounds.min - GRID_MARGIN, bounds.max + 2 * GRID_MARGIN - 1]
            .map(|it| it - it.rem_euclid(IVec3::splat(GRID_MARGIN)));
        Some(Region::new(min.with_y(grid_height), max.with_y(grid_height + 1)))
    }

    fn sight(&self) -> Sight<'_> {
        let Self { camera, document: Document { scene, before_stroke, .. }, last_cast, .. } = self;
        // A stroke does not aim at its own blocks, nor a move at those that it has lifted.
        let lifted = self.hand.floating.as_ref().and_then(|floating| floating.lifted.as_ref());
        let world = lifted.map(|lifted| &lifted.world_without).or(before_stroke.as_ref()).unwrap_or(&scene.world);
        let world = world.seen_through(self.cut.as_ref());
        Sight { camera, pointer: self.pointer, world, bounds: scene.bounds, grid: self.grid(), last_cast }
    }

    fn tools(&self) -> Tools<'_> {
        Tools {
            scene: self.scene(),
            cut: self.cut.as_ref(),
            hand: &self.hand,
            player: &self.player,
            sight: self.sight(),
        }
    }
}
