//! Shows what a click would do. A span or a paste is really made, in a snapshot of the world that only the
//! meshers see, so it has its true shapes, light and depth.

use super::tools::{EditCommand, HIDDEN, Tools};
use super::{Aim, Corner, Tool, Verb};
use crate::world::{BlockPos, Brush, Cells, Edit, MaterialId, Mirror, Orientation, Region, World};

/// A larger one has only its outline, as it could not follow the aim from frame to frame.
const MOST_CHUNKS: usize = 64;

#[derive(Default)]
pub struct Preview {
    /// The shape, or for one that is not geometric the box around it.
    pub outline: Option<Brush>,
    /// The blocks of a connected shape.
    pub cells: Option<Cells>,
    /// Where a block state would go, and which way round.
    pub block: Option<(BlockPos, MaterialId)>,
    /// Why the click would be refused.
    pub refusal: Option<String>,
    made: Option<(World, Edit)>,
    pub(super) depends_on: Option<Dependencies>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Dependencies {
    command: Result<EditCommand, String>,
    revision: u64,
    mirror: Option<Mirror>,
    height: i32,
    held: (MaterialId, i32),
    orientation: Option<Orientation>,
}

impl Preview {
    /// The world to mesh, if it is not the real one.
    pub(super) fn world(&self) -> Option<&World> {
        self.made.as_ref().map(|(world, _)| world)
    }

    pub(super) fn changes(&self) -> impl Iterator<Item = Region> {
        self.made.iter().flat_map(|(_, edit)| edit.regions())
    }

    /// Whether a command floods the very blocks that this has found already, or found too many.
    fn has_flooded(&self, now: &Dependencies, world: &World) -> bool {
        let Some(then) = self.depends_on.as_ref().filter(|then| then.revision == now.revision) else { return false };
        let (
            &Ok(EditCommand::Flood { verb: verb_then, from: from_then, face: face_then, .. }),
            &Ok(EditCommand::Flood { verb, from, face, .. }),
        ) = (&then.command, &now.command)
        else {
            return false;
        };
        verb == verb_then
            && match &self.cells {
                Some(cells) if verb == Verb::Place => face == face_then && cells.contains(from.beside(face)),
                Some(cells) => cells.contains(from),
                // The aim has not left the material, so it is most likely on the same mass. A click searches afresh.
                None => face == face_then && world.block(from) == world.block(from_then),
            }
    }

    /// The preview of a click now, or `None` if this one still holds.
    pub(super) fn successor(&self, tools: &Tools, revision: u64) -> Option<Self> {
        let hand = tools.hand;
        let now = Dependencies {
            command: tools.command(hand.corner.map_or(hand.verb, |corner| corner.verb), Aim::Crosshair),
            revision,
            mirror: hand.mirror,
            height: hand.height,
            held: (hand.material(), hand.quarter_turns()),
            orientation: hand.floating.as_ref().map(|floating| floating.orientation),
        };
        if self.depends_on.as_ref() == Some(&now) || self.has_flooded(&now, &tools.scene.world) {
            return None;
        }
        let fresh = now.command.clone().and_then(|command| Self::of(tools, command)).unwrap_or_else(|refusal| {
            // Whoever looks down on a layer aims into what is hidden all the time, and is told only on a click.
            let is_aimed = hand.corner.is_some() || (tools.sight.surface().is_some() && refusal != HIDDEN);
            let outline = hand.corner.map(|corner| Brush::block(corner.block));
            Self { outline, refusal: is_aimed.then_some(refusal), ..Self::default() }
        });
        Some(Self { depends_on: Some(now), ..fresh })
    }

    fn of(tools: &Tools, command: EditCommand) -> Result<Preview, String> {
        let mut preview = Preview::default();
        let outline = match command {
            EditCommand::Mark(corner) => Brush::block(corner.block),
            EditCommand::Stamp { brush, .. } => brush,
            EditCommand::AsInGame { block, .. } => Brush::block(block),
            EditCommand::Select(ends) => Brush::Box(tools.selection_between(ends)),
            EditCommand::Flood { from, .. } => {
                preview.cells.insert(tools.cells_of(command)?).bounds().map_or(Brush::block(from), Brush::Box)
            }
            EditCommand::PutDown(corner) => match &tools.hand.floating {
                Some(floating) => Brush::Box(floating.region_at(corner)),
                None => return Ok(preview),
            },
        };
        let held = tools.hand.material();
        preview.block = match command {
            EditCommand::AsInGame { block, click, material } if !material.is_air() => Some((block, click)),
            EditCommand::Mark(Corner { block, verb: Verb::Place, click }) if tools.hand.tool != Tool::Select => {
                Some((block, click))
            }
            _ => None,
        }
        .filter(|_| tools.scene.world.materials()[held].is_block_state)
        .map(|(block, click)| (block, tools.as_clicked(held, click)));
        let is_under_way =
            tools.hand.is_busy() && matches!(command, EditCommand::Stamp { .. } | EditCommand::PutDown(_));
        if is_under_way && outline.bounds().chunks(0).nth(MOST_CHUNKS).is_none() {
            match tools.outcome(command, Aim::Crosshair) {
                Ok(made) => preview.made = Some(made),
                Err(refusal) => preview.refusal = Some(refusal),
            }
        }
        Ok(Preview { outline: Some(outline), ..preview })
    }
}
