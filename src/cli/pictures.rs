//! What `shot` and `render` share: their arguments, and a file for each turn of a turntable.

use std::path::{Path, PathBuf};

use super::common::{world_help, world_parser};
use super::progress::Progress;
use crate::capture::ShotOptions;
use crate::error::{Error, Result};
use crate::files::{Picture, file};
use crate::scene::Source;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[arg(help = world_help(), value_parser = world_parser(), default_value = "terrain")]
    pub world: Source,
    /// The PNG file to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Print the figures as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub options: ShotOptions,
}

impl Args {
    pub fn check(&self) -> Result<()> {
        check_png_name(&self.output)?;
        self.options.camera.check().map_err(Error::Input)
    }

    /// Returns the files that were written. `take` gets a turn's angle and a listener for its progress, and gives the
    /// picture, or `None` to end early.
    pub fn write_turns(
        &self,
        activity: &'static str,
        mut take: impl FnMut(f64, &mut dyn FnMut(f32)) -> Result<Option<Picture>>,
    ) -> Result<Vec<String>> {
        let (turns, mut progress, mut files) = (self.options.turns(), Progress::new(activity), Vec::new());
        for (done, (suffix, turn)) in turns.iter().enumerate() {
            let mut report = |share: f32| progress.set((done as f32 + share) / turns.len() as f32);
            let Some(picture) = take(*turn, &mut report)? else { break };
            let numbered = file::with_suffix(&self.output.with_extension(""), &format!("{suffix}.png"));
            let path = if suffix.is_empty() { &self.output } else { &numbered };
            picture.write(path)?;
            files.push(path.display().to_string());
        }
        Ok(files)
    }
}

/// This also keeps a slip of the hand from replacing a model or a save with a picture.
pub fn check_png_name(output: &Path) -> Result<()> {
    if file::extension(output) != "png" {
        return Err(Error::bad_file(output, "pictures are written as PNG, so the name must end in .png"));
    }
    Ok(())
}

pub fn describe_files(files: &[String]) -> String {
    if let [first, .., last] = files { format!("{first} to {last}") } else { files.concat() }
}
