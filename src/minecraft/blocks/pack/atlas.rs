//! `atlases/blocks.json`, by which a pack gives its textures other names than their files have.

use serde_json::Value;

use super::name::Name;
use super::stack::{MAX_JSON_MIB, PackStack, json};

const MAX_SOURCES: usize = 20_000;

enum Source {
    Single {
        sprite: Name,
        file: Name,
    },
    /// Every texture in a folder of any namespace, under another prefix.
    Directory {
        prefix: String,
        folder: String,
    },
}

/// The sources of all packs, with the one that wins first.
#[derive(Default)]
pub struct Atlas(Vec<Source>);

impl Atlas {
    /// The game passes over a source that it cannot read, and so does this.
    pub fn of(stack: &mut PackStack) -> Self {
        let files = stack.find_all("assets/minecraft/atlases/blocks.json", MAX_JSON_MIB);
        let files: Vec<Value> = files.iter().filter_map(|file| file.parse(json).ok()).collect();
        let sources = files.iter().filter_map(|file| file["sources"].as_array()).flatten();
        Self(sources.rev().filter_map(source).take(MAX_SOURCES).collect())
    }

    /// The textures whose files may give a sprite, the likeliest first. Its own name comes last.
    pub fn files_of(&self, sprite: &Name) -> Vec<Name> {
        let file_in = |source: &Source| match source {
            Source::Single { sprite: other, file } => (other == sprite).then(|| file.clone()),
            Source::Directory { prefix, folder } => sprite.moved(prefix, folder),
        };
        self.0.iter().filter_map(file_in).take(16).chain([sprite.clone()]).collect()
    }
}

fn source(entry: &Value) -> Option<Source> {
    match entry["type"].as_str()?.trim_start_matches("minecraft:") {
        "single" => {
            let file = Name::parse(entry["resource"].as_str()?).ok()?;
            let sprite = entry["sprite"].as_str().map_or(Ok(file.clone()), Name::parse).ok()?;
            Some(Source::Single { sprite, file })
        }
        "directory" => Some(Source::Directory {
            prefix: entry["prefix"].as_str()?.into(),
            folder: entry["source"].as_str()?.into(),
        }),
        _ => None,
    }
}
