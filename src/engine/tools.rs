//! From a click to an edit. A click first becomes a [`Deed`], which the preview shows and the click carries out,
//! so the two cannot differ.

use glam::{DVec3, IVec3};

use super::aim::NO_TARGET;
use super::{Aim, Corner, Engine, Tool, Verb};
use crate::minecraft::blocks::{BlockState, Changes, Click, as_clicked, broken, flipped, laid, placed, repainted};
use crate::world::{BlockPos, Brush, Cells, Edit, Face, Hit, MaterialId, Region, World};

/// A longer stroke of fences or panes is not joined up, as that would hold up the frame.
const MOST_JOINED: u64 = 512;
const PAST_THE_EDGE: &str = "that is beyond the edge of the world";
const TOO_CLOSE: &str = "that is too close: it would put a block inside you";

/// What a click does. `material` is air for breaking.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Deed {
    Mark(Corner),
    Stamp {
        verb: Verb,
        brush: Brush,
        material: MaterialId,
    },
    Flood {
        verb: Verb,
        from: BlockPos,
        face: Face,
        material: MaterialId,
    },
    /// One block, by Minecraft's rules.
    AsInGame {
        click: Click,
        material: MaterialId,
    },
    /// Between two blocks, each with the side of it that was clicked.
    Select([(BlockPos, Face); 2]),
    /// Puts down what is in hand, with its lowest corner here.
    Drop(IVec3),
}

impl Engine {
    pub(super) fn click(&mut self, verb: Verb, aim: Aim) -> Result<(), String> {
        match self.deed(verb, aim)? {
            Deed::Mark(corner) => self.hand.corner = Some(corner),
            Deed::Select(ends) => {
                self.hand.selection = Some(self.selection_between(ends));
                self.hand.cancel();
            }
            deed => {
                let (world, edit) = self.outcome(deed, aim)?;
                self.scene.world = world;
                if let (Deed::Drop(corner), Some(floating)) = (deed, &self.hand.floating) {
                    self.hand.selection = self.hand.selection.and(Some(floating.region_at(corner)));
                }
                self.hand.cancel();
                self.record(edit);
            }
        }
        Ok(())
    }

    pub(super) fn deed(&self, verb: Verb, aim: Aim) -> Result<Deed, String> {
        if let Some(floating) = &self.hand.floating {
            return Ok(Deed::Drop(self.drop_corner(floating, aim)));
        }
        // A suite may place air.
        let verb = if verb == Verb::Place && self.hand.material().is_air() { Verb::Break } else { verb };
        let (tool, first) = (self.hand.tool, self.hand.corner);
        let corner = self.corner(verb, aim).or_else(|| {
            let first = first?;
            Some(Corner { block: self.aim_in_the_open(first)?, ..first })
        });
        let corner = corner.ok_or(NO_TARGET)?;
        let Corner { block, click, .. } = corner;
        if !block.is_in_world() {
            return Err(PAST_THE_EDGE.into());
        }

        let materials = self.scene.world.materials();
        let held = if verb == Verb::Break { MaterialId::AIR } else { self.hand.material() };
        let material = match BlockState::of(&materials[held]) {
            Some(state)
                if aim == Aim::Crosshair && verb == Verb::Place && !matches!(tool, Tool::Block | Tool::Sphere) =>
            {
                self.scene.catalogue.id_of(&as_clicked(&state, first.map_or(click, |first| first.click)))
            }
            _ => held,
        };
        let follows_game = match verb {
            Verb::Place => materials[held].is_block_state,
            Verb::Break => materials.has_forms(),
            Verb::Paint => false,
        };
        let brush = match (tool, first) {
            (Tool::Block, _) if follows_game && aim == Aim::Crosshair => {
                // On the grid there is no block to click, so the one in hand takes the place of air.
                let is_on_grid = self.scene.world.block(click.block).is_air();
                let click = if is_on_grid { Click { block, ..click } } else { click };
                return Ok(Deed::AsInGame { click, material });
            }
            (Tool::Block, _) => Brush::block(block),
            (Tool::Sphere, _) => Brush::Sphere { centre: block, radius: self.hand.radius },
            (Tool::Connected, _) => return Ok(Deed::Flood { verb, from: click.block, face: click.face, material }),
            (_, None) => return Ok(Deed::Mark(corner)),
            (Tool::Select, Some(first)) => {
                return Ok(Deed::Select([(first.block, first.click.face), (block, click.face)]));
            }
            (_, Some(first)) => {
                let last = BlockPos(block.0 + IVec3::Y * self.hand.height);
                Brush::check_span(first.block, last)?;
                match tool {
                    Tool::Line => Brush::Line(first.block, last),
                    Tool::Hollow => Brush::Hollow(Region::spanning(first.block, last)),
                    _ => Brush::Box(Region::spanning(first.block, last)),
                }
            }
        };
        Ok(Deed::Stamp { verb, brush, material })
    }

    /// Placing goes beside the block that is aimed at, and the other verbs go on it.
    fn corner(&self, verb: Verb, aim: Aim) -> Option<Corner> {
        let looking = self.camera.forward();
        if let Aim::At(block) = aim {
            let point = block.0.as_dvec3() + DVec3::new(0.5, 1.0, 0.5);
            return Some(Corner { block, verb, click: Click { block, face: Face::PosY, point, looking } });
        }
        let Hit { block, face, point, material } = self.surface()?;
        let click = Click { block, face, point, looking };
        let is_beside = self.hand.tool != Tool::Select && (verb == Verb::Place || material.is_air());
        Some(Corner { block: if is_beside { block.beside(face) } else { block }, verb, click })
    }

    /// The world as the deed would leave it.
    pub(super) fn outcome(&self, deed: Deed, aim: Aim) -> Result<(World, Edit), String> {
        let mut world = self.scene.world.clone();
        let edit = match deed {
            Deed::Mark(_) | Deed::Select(_) => Edit::default(),
            Deed::Drop(corner) => self.drop_into(&mut world, corner),
            Deed::AsInGame { click, material } => self.click_as_in_game(&mut world, click, material)?,
            Deed::Stamp { verb, material, .. } | Deed::Flood { verb, material, .. } => {
                let cells = self.cells_of(deed)?;
                let joins = verb == Verb::Place && aim == Aim::Crosshair && self.hand.tool != Tool::Sphere;
                let mut edit = Edit::default();
                // The image goes first, so that the stroke itself wins where the two overlap.
                if let Some(mirror) = self.hand.mirror {
                    let image = self.scene.restated(material, |state| flipped(state, mirror.axis));
                    edit = self.stamp(&mut world, verb, &cells.mirrored(mirror), image, joins);
                }
                edit.extend(self.stamp(&mut world, verb, &cells, material, joins));
                edit
            }
        };
        if !edit.regions().all(|region| BlockPos(region.min).is_in_world() && BlockPos(region.max - 1).is_in_world()) {
            return Err(PAST_THE_EDGE.into());
        }
        if aim == Aim::Crosshair && self.would_bury_player(&world) {
            return Err(TOO_CLOSE.into());
        }
        Ok((world, edit))
    }

    pub(super) fn cells_of(&self, deed: Deed) -> Result<Cells, String> {
        match deed {
            Deed::Stamp { brush, .. } => Ok(brush.cells()),
            Deed::Flood { verb: Verb::Place, from, face, .. } => self.scene.world.over_connected(from, face),
            Deed::Flood { from, .. } => self.scene.world.connected(from),
            _ => Ok(Cells::default()),
        }
    }

    fn stamp(&self, world: &mut World, verb: Verb, cells: &Cells, material: MaterialId, joins: bool) -> Edit {
        let materials = self.scene.world.materials();
        let state = BlockState::of(&materials[material]);
        if verb == Verb::Paint {
            return world.rewrite(cells, |old| match state.as_ref().zip(BlockState::of(&materials[old])) {
                _ if old.is_air() => old,
                Some((held, old)) => self.scene.catalogue.id_of(&repainted(&old, held)),
                None => material,
            });
        }
        let joined = state
            .filter(|_| joins && cells.count() <= MOST_JOINED)
            .and_then(|state| laid(&state, &cells.blocks().collect::<Vec<_>>(), &|at| state_at(world, at)));
        match joined {
            Some(changes) => self.set_states(world, &changes),
            None => world.rewrite(cells, |_| material),
        }
    }

    /// Places a block state, or with air breaks a block.
    fn click_as_in_game(&self, world: &mut World, click: Click, material: MaterialId) -> Result<Edit, String> {
        let before = |at| state_at(&self.scene.world, at);
        let mut changes = match material {
            MaterialId::AIR => broken(click.block, &before),
            _ => placed(&BlockState::standing_for(material, &world.materials()[material]), click, &before)?,
        };
        if let Some(mirror) = self.hand.mirror {
            for (at, state) in changes.clone() {
                let image = mirror.block(at);
                // A neighbour that was only joined up has an image only where its like stands.
                let has_image = state.name() != before(at).name() || state.name() == before(image).name();
                if has_image && changes.iter().all(|&(other, _)| other != image) {
                    changes.push((image, flipped(&state, mirror.axis)));
                }
            }
        }
        Ok(self.set_states(world, &changes))
    }

    fn set_states(&self, world: &mut World, changes: &Changes) -> Edit {
        let blocks: Vec<_> = changes.iter().map(|(at, state)| (*at, self.scene.catalogue.id_of(state))).collect();
        world.set_blocks(&blocks)
    }

    fn would_bury_player(&self, after: &World) -> bool {
        let body = self.body();
        let before = self.scene.world.obstacles(body.region());
        after
            .obstacles(body.region())
            .iter()
            .any(|obstacle| self.is_in_the_way_of(*obstacle) && !before.contains(obstacle))
    }
}

fn state_at(world: &World, at: BlockPos) -> BlockState {
    let id = world.block(at);
    BlockState::standing_for(id, &world.materials()[id])
}
