//! Shows what a click would do. A span or a paste is really made, in a snapshot of the world that only the
//! meshers see, so it has its true shapes, light and depth.

use super::tools::Deed;
use super::{Aim, Engine, Verb};
use crate::world::{Brush, Cells, Edit, Mirror, Orientation, Region, World};

/// A larger one has only its outline, as it could not follow the aim from frame to frame.
const MOST_CHUNKS: usize = 64;

#[derive(Default)]
pub struct Preview {
    /// The shape, or for one that is not geometric the box around it.
    pub outline: Option<Brush>,
    /// The blocks of a connected shape.
    pub cells: Option<Cells>,
    /// Why the click would be refused.
    pub refusal: Option<String>,
    made: Option<(World, Edit)>,
    depends_on: Option<Dependencies>,
}

#[derive(Clone, PartialEq)]
struct Dependencies {
    deed: Result<Deed, String>,
    revision: u64,
    mirror: Option<Mirror>,
    height: i32,
    orientation: Option<Orientation>,
}

impl Preview {
    pub(super) fn outdate(&mut self) {
        self.depends_on = None;
    }

    /// The world to mesh, if it is not the real one.
    pub(super) fn world(&self) -> Option<&World> {
        self.made.as_ref().map(|(world, _)| world)
    }

    pub(super) fn changes(&self) -> impl Iterator<Item = Region> {
        self.made.iter().flat_map(|(_, edit)| edit.regions())
    }

    /// Whether a deed floods the very blocks that this has found already, or found too many.
    fn has_flooded(&self, now: &Dependencies, world: &World) -> bool {
        let Some(then) = self.depends_on.as_ref().filter(|then| then.revision == now.revision) else { return false };
        let (
            &Ok(Deed::Flood { verb: verb_then, from: from_then, face: face_then, .. }),
            &Ok(Deed::Flood { verb, from, face, .. }),
        ) = (&then.deed, &now.deed)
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
}

impl Engine {
    pub fn preview(&self) -> &Preview {
        &self.preview
    }

    pub(super) fn refresh_preview(&mut self) {
        if !self.options.assists {
            return self.show_preview(Preview::default());
        }
        let hand = &self.hand;
        let now = Dependencies {
            deed: self.deed(hand.corner.map_or(hand.verb, |corner| corner.verb), Aim::Crosshair),
            revision: self.revision,
            mirror: hand.mirror,
            height: hand.height,
            orientation: hand.floating.as_ref().map(|floating| floating.orientation),
        };
        if self.preview.depends_on.as_ref() == Some(&now) || self.preview.has_flooded(&now, &self.scene.world) {
            return;
        }
        let fresh = match now.deed.clone().and_then(|deed| self.preview_of(deed)) {
            Ok(preview) => preview,
            Err(refusal) => {
                let is_aimed = hand.corner.is_some() || self.surface().is_some();
                let outline = hand.corner.map(|corner| Brush::block(corner.block));
                Preview { outline, refusal: is_aimed.then_some(refusal), ..Preview::default() }
            }
        };
        self.show_preview(Preview { depends_on: Some(now), ..fresh });
    }

    fn show_preview(&mut self, fresh: Preview) {
        let stale = std::mem::replace(&mut self.preview, fresh);
        for region in stale.changes().chain(self.preview.changes()) {
            self.streamer.edited(region);
        }
    }

    fn preview_of(&self, deed: Deed) -> Result<Preview, String> {
        let mut preview = Preview::default();
        let outline = match deed {
            Deed::Mark(corner) => Brush::block(corner.block),
            Deed::Stamp { brush, .. } => brush,
            Deed::AsInGame { click, material } if material.is_air() || self.scene.world.block(click.block).is_air() => {
                Brush::block(click.block)
            }
            Deed::AsInGame { click, .. } => Brush::block(click.block.beside(click.face)),
            Deed::Select(ends) => Brush::Box(self.selection_between(ends)),
            Deed::Flood { from, .. } => {
                preview.cells.insert(self.cells_of(deed)?).bounds().map_or(Brush::block(from), Brush::Box)
            }
            Deed::Drop(corner) => match &self.hand.floating {
                Some(floating) => Brush::Box(floating.region_at(corner)),
                None => return Ok(preview),
            },
        };
        let is_under_way = self.hand.is_busy() && matches!(deed, Deed::Stamp { .. } | Deed::Drop(_));
        if is_under_way && outline.bounds().chunks(0).nth(MOST_CHUNKS).is_none() {
            match self.outcome(deed, Aim::Crosshair) {
                Ok(made) => preview.made = Some(made),
                Err(refusal) => preview.refusal = Some(refusal),
            }
        }
        Ok(Preview { outline: Some(outline), ..preview })
    }
}
