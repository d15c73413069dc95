//! What the user has chosen: the settings in force, how they are stored, and the game's jar.

pub mod game;
mod settings;

pub use game::add_remembered_game;
pub use settings::{Settings, suited_to};

use self::game::Game;
use crate::capture::{CameraOptions, DrawOptions};
use crate::engine::{Engine, Options};
use crate::error::Result;
use crate::mesh::Method;
use crate::render::Look;

pub struct Preferences {
    /// In force: the stored ones under the command line's options.
    pub settings: Settings,
    pub game: Game,
    stored: Settings,
    /// What `settings` were when they were last stored.
    when_stored: Settings,
    /// The command line's.
    distance: Option<u32>,
}

impl Preferences {
    pub fn new(stored: Settings, draw: &DrawOptions, camera: &CameraOptions) -> Self {
        let settings = Settings {
            view: draw.view.unwrap_or(stored.view),
            mesher: draw.mesher.unwrap_or(stored.mesher),
            merge_by: draw.merge_by.unwrap_or(stored.merge_by),
            quality: draw.quality.or(stored.quality),
            distance: draw.distance.or(stored.distance),
            fov: camera.fov.unwrap_or(stored.fov),
            ..stored.clone()
        };
        Self { when_stored: settings.clone(), settings, game: Game::default(), stored, distance: draw.distance }
    }

    pub fn apply(&self, engine: &mut Engine, seconds: f32) {
        let settings = &self.settings;
        let suited = suited_to(engine.gpu(), settings.quality, engine.scene().world.is_endless());
        engine.editor.camera.fov = settings.fov;
        engine.options = Options {
            method: Method { mesher: settings.mesher, merge_by: settings.merge_by },
            // The stored distance is for endless worlds; only the command line cuts a model short.
            distance: suited.distance.map(|suitable| settings.distance.unwrap_or(suitable)).or(self.distance),
            look: Look {
                view: settings.view,
                quality: suited.look.quality,
                pixel_limit: suited.look.pixel_limit,
                seconds,
                ..engine.options.look.clone()
            },
            mesh_memory: engine.options.mesh_memory,
            ..suited
        };
    }

    pub fn store(&mut self) -> Result<()> {
        if self.settings == self.when_stored {
            return Ok(());
        }
        self.stored.adopt(&self.when_stored, &self.settings);
        self.when_stored = self.settings.clone();
        self.stored.write(&Settings::path())
    }
}
