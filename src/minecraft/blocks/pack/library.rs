//! The blockstates, models and textures of a stack of packs. Each is read once, when it is first needed, and so is
//! a broken one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atlas::Atlas;
use super::blockstate::Blockstate;
use super::image::{self, Animation, MAX_PNG_MIB};
use super::model::{Lineage, MAX_PARENTS, ModelFile};
use super::name::Name;
use super::stack::{MAX_JSON_MIB, PackStack};
use crate::world::Texture;

const MAX_TEXTURE_MIB: u64 = 2048;

/// `None` if no pack has it, and an error that names the file if it is broken.
pub type Lookup<T> = Result<Option<Arc<T>>, String>;

#[derive(Default)]
pub struct Library {
    stack: PackStack,
    atlas: Atlas,
    blockstates: FxHashMap<Name, Lookup<Blockstate>>,
    models: FxHashMap<Name, Lookup<ModelFile>>,
    textures: FxHashMap<Name, Lookup<Texture>>,
    texture_bytes: u64,
}

impl Library {
    pub fn new(mut stack: PackStack) -> Self {
        Self { atlas: Atlas::of(&mut stack), stack, ..Self::default() }
    }

    pub fn blockstate(&mut self, name: &Name) -> Lookup<Blockstate> {
        let read = || {
            let found = self.stack.find(&name.file("blockstates", "json"), MAX_JSON_MIB);
            found.map(|found| found.parse(Blockstate::parse).map(Arc::new)).transpose()
        };
        self.blockstates.entry(name.clone()).or_insert_with(read).clone()
    }

    pub fn model(&mut self, name: &Name) -> Lookup<ModelFile> {
        let read = || {
            let found = self.stack.find(&name.file("models", "json"), MAX_JSON_MIB);
            found.map(|found| found.parse(ModelFile::parse).map(Arc::new)).transpose()
        };
        self.models.entry(name.clone()).or_insert_with(read).clone()
    }

    pub fn lineage(&mut self, name: &Name) -> Result<Lineage, String> {
        let mut models: Vec<Arc<ModelFile>> = Vec::new();
        let mut next = Some(name.clone());
        while let Some(wanted) = next {
            let Some(model) = self.model(&wanted)?.or_else(|| ModelFile::stand_in(&wanted)) else {
                return Err(format!("no pack has the model {wanted}"));
            };
            if models.iter().any(|child| Arc::ptr_eq(child, &model)) {
                return Err(format!("the model {wanted} is its own parent, through a cycle"));
            }
            if models.len() > MAX_PARENTS {
                return Err(format!("the model {name} has more than the limit of {MAX_PARENTS} parents"));
            }
            next = model.parent.clone();
            models.push(model);
        }
        Ok(Lineage(models))
    }

    pub fn texture(&mut self, name: &Name) -> Lookup<Texture> {
        if !self.textures.contains_key(name) {
            let texture = self.read_texture(name);
            self.textures.insert(name.clone(), texture);
        }
        self.textures[name].clone()
    }

    fn read_texture(&mut self, name: &Name) -> Lookup<Texture> {
        let find = |file: Name| Some((self.stack.find(&file.file("textures", "png"), MAX_PNG_MIB)?, file));
        let Some((png, file)) = self.atlas.files_of(name).into_iter().find_map(find) else { return Ok(None) };
        // An earlier pack's animation describes the image that this one replaces.
        let animation = match self.stack.find(&file.file("textures", "png.mcmeta"), MAX_JSON_MIB) {
            Some(description) if description.height >= png.height => description.parse(Animation::parse)?,
            _ => None,
        };
        let reserve = |texels: u64| {
            if self.texture_bytes + 4 * texels > MAX_TEXTURE_MIB << 20 {
                return Err(format!("the textures in use are past the limit of {MAX_TEXTURE_MIB} MiB"));
            }
            self.texture_bytes += 4 * texels;
            Ok(())
        };
        png.parse(|bytes| image::decode(name.to_string(), bytes, animation, reserve)).map(Arc::new).map(Some)
    }
}
