//! Writes the scene, or a box of it, for another program.

use std::path::PathBuf;

use super::tasks::{Finished, TaskId};
use crate::error::Error;
use crate::export::{self, Format, MeshOptions};
use crate::save::Header;
use crate::scene::EVERYWHERE;
use crate::window::app::App;
use crate::world::{BlockPos, Clip, Region};

impl App {
    /// With no `region` it takes everything, or of an endless world the ground around the eye.
    pub(super) fn export(&mut self, path: PathBuf, region: Option<Region>) -> TaskId {
        let scene = self.engine.scene().clone();
        let eye = BlockPos::containing(self.engine.camera.eye);
        self.files.tasks.start(format!("Exporting {}", path.display()), move || {
            if let Some(region) = region.filter(|_| scene.world.is_endless()) {
                Clip::check_size(region).map_err(Error::Input)?;
            }
            // A save can hold endless terrain as it is.
            let is_whole = Format::of(&path)? == Format::Quadrel && region.is_none() && scene.header.terrain.is_some();
            let is_cut = scene.world.is_endless() && region.is_none() && !is_whole;
            let part = region.unwrap_or(if is_cut { export::ground_around(eye) } else { EVERYWHERE });
            let world = if is_whole { scene.world.clone() } else { scene.part(part, &mut |_| ())? };
            let mut left_out = scene.all_left_out();
            left_out.extend(is_cut.then(export::beyond_the_ground));
            let header = Header { model: None, ..scene.present_header() };
            let exported = export::write(&world, &header, &path, &MeshOptions::default(), &mut |_| ())?;
            Ok(Finished::Written(exported.also_without(left_out).to_string()))
        })
    }
}
