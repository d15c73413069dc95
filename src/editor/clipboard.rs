//! Blocks that are copied or lifted, and are turned in hand until they are put down.

use std::sync::Arc;

use glam::IVec3;

use crate::error::Error;
use crate::minecraft::blocks::{BlockState, flipped, turned};
use crate::scene::{self, LoadOptions, Scene, Source};
use crate::words::listed;
use crate::world::{Clip, Edit, MaterialId, Orientation, Region, World};

/// Blocks in hand, which the next click puts down.
#[derive(Clone)]
pub struct Floating {
    pub(super) clip: Arc<Clip>,
    pub(super) orientation: Orientation,
    /// This world's material for each index of the clip's, turned as the clip is.
    materials: Vec<MaterialId>,
    pub(super) lifted: Option<Lifted>,
}

/// Where moved blocks came from. They leave it only when they are put down, so that a move is one undo step.
#[derive(Clone)]
pub(super) struct Lifted {
    pub world_without: World,
    pub clearing: Edit,
    /// They are being turned where they stand, and do not follow the aim.
    pub is_pinned: bool,
}

impl Floating {
    pub(super) fn new(scene: &Scene, clip: Arc<Clip>, lifted: Option<Lifted>) -> Result<Self, String> {
        Ok(Self { materials: materials_for(scene, &clip)?, clip, orientation: Orientation::default(), lifted })
    }

    /// Flips across an axis, or with none turns.
    pub(super) fn reorient(&mut self, scene: &Scene, axis: Option<usize>) {
        self.orientation = axis.map_or(self.orientation.turned(), |axis| self.orientation.flipped(axis));
        for id in &mut self.materials {
            *id = restated(scene, *id, |state| axis.map_or_else(|| turned(state, 1), |axis| flipped(state, axis)));
        }
    }

    pub(super) fn put_down(&self, world: &mut World, corner: IVec3) -> Edit {
        let mut edit = self.lifted.as_ref().map(|lifted| lifted.clearing.clone()).unwrap_or_default();
        world.apply(&edit);
        edit.extend(world.paste(&self.clip, self.orientation, corner, &self.materials));
        edit
    }

    pub fn region_at(&self, corner: IVec3) -> Region {
        Region::new(corner, corner + self.clip.size(self.orientation))
    }

    pub fn is_pinned(&self) -> bool {
        self.lifted.as_ref().is_some_and(|lifted| lifted.is_pinned)
    }
}

/// All the blocks of a file, to paste, with warnings of what they leave out.
pub fn read_clip(source: &Source, options: &LoadOptions) -> crate::error::Result<(Clip, Vec<String>)> {
    let mut scene = scene::open(source, options)?;
    let whole = scene.bounds.ok_or_else(|| "it is a whole world; open it, and copy a part".into());
    let clip = whole
        .and_then(|whole| clip_of(&scene, whole))
        .map_err(|cause| Error::Input(format!("{}: {cause}", source.argument())))?;
    let mut warnings = scene.take_warnings();
    let left_out = scene.all_left_out();
    warnings
        .extend((!left_out.is_empty()).then(|| format!("{} is pasted without {}", source.name(), listed(&left_out))));
    Ok((clip, warnings))
}

pub(super) fn clip_of(scene: &Scene, region: Region) -> Result<Clip, String> {
    Clip::check_size(region)?;
    Clip::new(scene.part(region, &mut |_| ()).map_err(|error| error.to_string())?)
}

/// A material that is a block state, changed. Any other stays as it is.
pub(super) fn restated(scene: &Scene, id: MaterialId, change: impl Fn(&BlockState) -> BlockState) -> MaterialId {
    BlockState::of(&scene.world.materials()[id]).map_or(id, |state| scene.catalogue.id_of(&change(&state)))
}

/// This world's material for each index of a clip's. Those that it lacks are added.
fn materials_for(scene: &Scene, clip: &Clip) -> Result<Vec<MaterialId>, String> {
    let (theirs, ours) = (clip.blocks().materials(), scene.world.materials());
    let mut table = vec![MaterialId::AIR; theirs.count()];
    for id in clip.blocks().materials_in_use() {
        let material = &theirs[id];
        let twin = || ours.iter().find(|(_, own)| *own == material).map(|(id, _)| id);
        let own = match BlockState::of(material) {
            _ if theirs.is_same_table(ours) => ours.id_at(id.index()),
            Some(state) => Some(scene.catalogue.id_of(&state)),
            None => twin().or_else(|| ours.add(material.clone())),
        };
        table[id.index()] = own.ok_or("this world has no room for more materials")?;
    }
    Ok(table)
}
