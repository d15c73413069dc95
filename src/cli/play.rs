//! `quadrel [WORLD]`

use std::path::PathBuf;

use super::common::{world_help, world_parser};
use crate::capture::{CameraOptions, DrawOptions};
use crate::editor::{Autosave, data_folder};
use crate::error::{Error, Result};
use crate::scene::{LoadOptions, Source};
use crate::window::{self, Launch};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[arg(help = world_help() + " [default: terrain, as you left it]", value_parser = world_parser())]
    world: Option<Source>,
    /// Keep the world in this .quadrel file, and resume it if it exists [default: in the data folder]
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    camera: CameraOptions,
    #[command(flatten)]
    draw: DrawOptions,
    #[command(flatten)]
    load: LoadOptions,
}

pub fn run(Args { world, save, camera, draw, mut load }: Args) -> Result<()> {
    camera.check().map_err(Error::Input)?;
    load.follows_player = true;
    let lost_game = window::add_remembered_game(&mut load);
    let (mut scene, autosave) = Autosave::open(&data_folder(), world.as_ref(), save.as_deref(), &load)?;
    scene.warnings.extend(lost_game);
    window::run(Launch {
        scene,
        autosave,
        draw,
        camera,
        is_first_screen: world.is_none() && save.is_none(),
        flight_frames: None,
    })
    .map(drop)
}
