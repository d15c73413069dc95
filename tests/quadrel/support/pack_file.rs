//! Makes resource packs and game jars, file by file.

use std::path::PathBuf;

use quadrel::files::Picture;
use serde_json::{Value, json};

use super::{Sandbox, region_file};

pub const PINK: [u8; 4] = [240, 20, 160, 255];
pub const TEAL: [u8; 4] = [10, 170, 150, 255];

#[derive(Default, Clone)]
pub struct Pack(pub Vec<(String, Vec<u8>)>);

impl Pack {
    pub fn file(mut self, path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.retain(|(other, _)| other != path);
        self.0.push((path.into(), bytes.into()));
        self
    }

    pub fn asset(self, kind: &str, name: &str, extension: &str, bytes: impl Into<Vec<u8>>) -> Self {
        let (namespace, path) = name.split_once(':').unwrap_or(("minecraft", name));
        self.file(&format!("assets/{namespace}/{kind}/{path}.{extension}"), bytes)
    }

    pub fn states(self, block: &str, json: Value) -> Self {
        self.asset("blockstates", block, "json", json.to_string())
    }

    pub fn model(self, name: &str, json: Value) -> Self {
        self.asset("models", name, "json", json.to_string())
    }

    pub fn texture(self, name: &str, picture: &Picture) -> Self {
        self.asset("textures", name, "png", picture.to_png())
    }

    pub fn plain(self, name: &str, colour: [u8; 4]) -> Self {
        self.texture(name, &Picture::filled(4, 4, colour))
    }

    /// A block that shows a model of its own name.
    pub fn block(self, block: &str, model: Value) -> Self {
        self.states(block, json!({"variants": {"": {"model": block}}})).model(block, model)
    }

    pub fn cube(self, block: &str, colour: [u8; 4]) -> Self {
        self.block(block, cube_of(block)).plain(block, colour)
    }

    pub fn folder(&self, sandbox: &Sandbox, name: &str) -> PathBuf {
        sandbox.write_all(name, &self.0)
    }

    pub fn zipped(&self, wrapper: &str) -> Vec<u8> {
        region_file::zipped(wrapper, &self.0)
    }
}

pub fn cube_of(texture: &str) -> Value {
    json!({"parent": "block/cube_all", "textures": {"all": texture}})
}
