//! Selecting a box, and copying, moving, turning and pasting its blocks.

use std::sync::Arc;

use glam::IVec3;

use super::{Aim, Engine, Tool};
use crate::error::Error;
use crate::minecraft::blocks::{BlockState, flipped, turned};
use crate::scene::{EVERYWHERE, LoadOptions, Scene, Source};
use crate::words::listed;
use crate::world::{BlockPos, Brush, Clip, Edit, Face, MaterialId, Orientation, Probe, Region, World};

const NO_SELECTION: &str = "nothing is selected";

/// Blocks in hand, which the next click puts down.
#[derive(Clone)]
pub struct Floating {
    clip: Arc<Clip>,
    pub(super) orientation: Orientation,
    /// This world's material for each index of the clip's, turned as the clip is.
    materials: Vec<MaterialId>,
    pub(super) lifted: Option<Lifted>,
}

/// Where moved blocks came from. They leave it only when they are put down, so that a move is one undo step.
#[derive(Clone)]
pub(super) struct Lifted {
    pub world_without: World,
    clearing: Edit,
    /// They are being turned where they stand, and do not follow the aim.
    pub is_pinned: bool,
}

impl Floating {
    pub fn region_at(&self, corner: IVec3) -> Region {
        Region::new(corner, corner + self.clip.size(self.orientation))
    }

    pub fn is_pinned(&self) -> bool {
        self.lifted.as_ref().is_some_and(|lifted| lifted.is_pinned)
    }
}

impl Source {
    /// All its blocks, to paste, with warnings of what they leave out.
    pub fn clip(&self, options: &LoadOptions) -> crate::error::Result<(Clip, Vec<String>)> {
        let mut scene = self.load_with(options)?;
        let whole = scene.bounds.ok_or_else(|| "it is a whole world; open it, and copy a part".into());
        let clip = whole
            .and_then(|whole| scene.clip(whole))
            .map_err(|cause| Error::Input(format!("{}: {cause}", self.argument())))?;
        let mut warnings = scene.take_warnings();
        let left_out = scene.all_left_out();
        warnings
            .extend((!left_out.is_empty()).then(|| format!("{} is pasted without {}", self.name(), listed(&left_out))));
        Ok((clip, warnings))
    }
}

impl Scene {
    fn clip(&self, region: Region) -> Result<Clip, String> {
        Clip::check_size(region)?;
        Clip::new(self.part(region, &mut |_| ()).map_err(|error| error.to_string())?)
    }

    /// A material that is a block state, changed. Any other stays as it is.
    pub(super) fn restated(&self, id: MaterialId, change: impl Fn(&BlockState) -> BlockState) -> MaterialId {
        BlockState::of(&self.world.materials()[id]).map_or(id, |state| self.catalogue.id_of(&change(&state)))
    }

    /// This world's material for each index of a clip's. Those that it lacks are added.
    fn materials_for(&self, clip: &Clip) -> Result<Vec<MaterialId>, String> {
        let (theirs, ours) = (clip.blocks().materials(), self.world.materials());
        let mut table = vec![MaterialId::AIR; theirs.count()];
        for id in clip.blocks().materials_in_use() {
            let material = &theirs[id];
            let twin = || ours.iter().find(|(_, own)| *own == material).map(|(id, _)| id);
            let own = match BlockState::of(material) {
                _ if theirs.is_same_table(ours) => ours.id_at(id.index()),
                Some(state) => Some(self.catalogue.id_of(&state)),
                None => twin().or_else(|| ours.add(material.clone())),
            };
            table[id.index()] = own.ok_or("this world has no room for more materials")?;
        }
        Ok(table)
    }
}

impl Engine {
    /// Puts blocks on the clipboard, and takes them in hand.
    pub fn paste_clip(&mut self, clip: Clip) -> Result<(), String> {
        self.clipboard = Some(Arc::new(clip));
        self.paste()
    }

    /// Corners on the ground around something select all that stands there, and not the ground.
    pub(super) fn selection_between(&self, mut ends: [(BlockPos, Face); 2]) -> Region {
        ends.sort_by_key(|(block, _)| block.0.y);
        let [(low, low_face), (high, high_face)] = ends;
        let mut region = Region::spanning(low, high);
        if low_face == Face::PosY && low.0.y < high.0.y {
            region.min.y += 1;
        } else if [low_face, high_face] == [Face::PosY; 2] {
            region = self.standing_on(region).unwrap_or(region);
        }
        region.max.y = (region.max.y + self.hand.height).max(region.min.y + 1);
        region
    }

    /// The box around the blocks over a patch of ground, up to the first empty layer.
    fn standing_on(&self, ground: Region) -> Option<Region> {
        Brush::check_span(BlockPos(ground.min), BlockPos(ground.max - 1)).ok()?;
        let mut probe = Probe::new(&self.scene.world);
        let layers = (1..=Brush::MAX_SIDE).map_while(|height| {
            let blocks = ground.moved(IVec3::Y * height).points().map(BlockPos);
            blocks.filter(|&at| !probe.block(at).is_air()).map(|at| Region::spanning(at, at)).reduce(Region::union)
        });
        layers.reduce(Region::union)
    }

    pub(super) fn select_all(&mut self) -> Result<(), String> {
        self.scene.bounds.ok_or("a world with no end cannot be selected whole")?;
        let all = self.scene.world.bounds().ok_or("there are no blocks to select")?;
        self.hand.use_tool(Tool::Select);
        self.hand.selection = Some(all);
        Ok(())
    }

    pub(super) fn copy(&mut self) -> Result<(), String> {
        self.clipboard = Some(Arc::new(self.scene.clip(self.hand.selection.ok_or(NO_SELECTION)?)?));
        Ok(())
    }

    pub(super) fn delete(&mut self) -> Result<(), String> {
        let selection = self.hand.selection.ok_or(NO_SELECTION)?;
        Clip::check_size(selection)?;
        self.hand.cancel();
        let edit = self.scene.world.paint(Brush::Box(selection), MaterialId::AIR);
        self.record(edit);
        Ok(())
    }

    pub(super) fn paste(&mut self) -> Result<(), String> {
        self.take_up(self.clipboard.clone().ok_or("nothing has been copied")?, None)
    }

    pub(super) fn lift(&mut self) -> Result<(), String> {
        match &mut self.hand.floating {
            Some(Floating { lifted: Some(lifted), .. }) => lifted.is_pinned = false,
            Some(_) => {}
            None => self.lift_selection(false)?,
        }
        Ok(())
    }

    /// Flips across an axis, or with none turns.
    pub(super) fn reorient(&mut self, axis: Option<usize>) -> Result<(), String> {
        if self.hand.floating.is_none() {
            self.lift_selection(true)?;
        }
        let Some(Floating { orientation, materials, .. }) = &mut self.hand.floating else { return Ok(()) };
        *orientation = axis.map_or(orientation.turned(), |axis| orientation.flipped(axis));
        for id in materials {
            *id = self.scene.restated(*id, |state| axis.map_or_else(|| turned(state, 1), |axis| flipped(state, axis)));
        }
        Ok(())
    }

    fn lift_selection(&mut self, is_pinned: bool) -> Result<(), String> {
        let clip = self.scene.clip(self.hand.selection.ok_or(NO_SELECTION)?)?;
        let mut world_without = self.scene.world.clone();
        let clearing = world_without.paint(Brush::Box(clip.bounds()), MaterialId::AIR);
        self.take_up(Arc::new(clip), Some(Lifted { world_without, clearing, is_pinned }))
    }

    fn take_up(&mut self, clip: Arc<Clip>, lifted: Option<Lifted>) -> Result<(), String> {
        let materials = self.scene.materials_for(&clip)?;
        self.hand.cancel();
        self.hand.floating = Some(Floating { clip, orientation: Orientation::default(), materials, lifted });
        self.preview.outdate();
        Ok(())
    }

    /// It stands on what is aimed at, or against it, or else hangs in the air ahead.
    pub(super) fn drop_corner(&self, floating: &Floating, aim: Aim) -> IVec3 {
        let size = floating.clip.size(floating.orientation);
        let centred_on = |block: IVec3| block - (size / 2).with_y(0);
        let corner = match (aim, self.surface()) {
            (Aim::At(BlockPos(corner)), _) => return corner.clamp(2 * EVERYWHERE.min, 2 * EVERYWHERE.max),
            _ if floating.is_pinned() => {
                let from = floating.clip.bounds();
                from.min + ((from.size() - size) / 2).with_y(0)
            }
            (_, Some(hit)) => {
                let (beside, axis) = (hit.block.beside(hit.face).0, hit.face.axis());
                let mut corner = centred_on(beside);
                corner[axis] = if hit.face.is_positive() { beside[axis] } else { beside[axis] + 1 - size[axis] };
                corner
            }
            (_, None) => {
                let direction = self.aim_direction().unwrap_or(self.camera.forward());
                let distance = self.camera.orbit.unwrap_or(0.0).max(size.as_dvec3().length() + 4.0);
                BlockPos::containing(self.camera.eye + direction * distance).0 - size / 2
            }
        };
        corner + IVec3::Y * self.hand.height
    }

    pub(super) fn drop_into(&self, world: &mut World, corner: IVec3) -> Edit {
        let Some(Floating { clip, orientation, materials, lifted }) = &self.hand.floating else {
            return Edit::default();
        };
        let mut edit = lifted.as_ref().map(|lifted| lifted.clearing.clone()).unwrap_or_default();
        world.apply(&edit);
        edit.extend(world.paste(clip, *orientation, corner, materials));
        edit
    }
}
