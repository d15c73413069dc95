//! From a click to an edit. A click first becomes an [`EditCommand`], which the preview shows and the click carries
//! out, so the two cannot differ.

use glam::{DVec3, IVec3};

use super::aim::{NO_TARGET, Sight};
use super::clipboard::restated;
use super::player::Player;
use super::{Aim, Corner, Floating, Hand, Tool, Verb};
use crate::minecraft::blocks::{
    BlockState, Changes, Click, as_clicked, broken, flipped, laid, placed, repainted, rim, turned,
};
use crate::scene::{EVERYWHERE, Scene};
use crate::world::{BlockPos, Brush, Cells, Cut, Edit, Face, Hit, MaterialId, Probe, Region, WORLD_LIMIT, World};

/// A longer stroke of fences or panes is not joined up, as that would hold up the frame.
const MOST_JOINED: u64 = 512;
const PAST_THE_EDGE: &str = "that is beyond the edge of the world";
pub(super) const HIDDEN: &str = "that is in the part that is cut away";
const TOO_CLOSE: &str = "that is too close: it would put a block inside you";

/// What a click does. `material` is air for breaking.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum EditCommand {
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
        /// Where it is expected to act.
        block: BlockPos,
        click: Click,
        material: MaterialId,
    },
    /// Between two blocks, each with the side of it that was clicked.
    Select([(BlockPos, Face); 2]),
    /// Puts down what is in hand, with its lowest corner here.
    PutDown(IVec3),
}

/// All that a click depends on. It changes nothing itself.
pub(super) struct Tools<'a> {
    pub scene: &'a Scene,
    pub cut: Option<&'a Cut>,
    pub hand: &'a Hand,
    pub player: &'a Player,
    pub sight: Sight<'a>,
}

impl Tools<'_> {
    pub fn command(&self, verb: Verb, aim: Aim) -> Result<EditCommand, String> {
        if let Some(floating) = &self.hand.floating {
            return Ok(EditCommand::PutDown(self.drop_corner(floating, aim)));
        }
        // A suite may place air.
        let verb = if verb == Verb::Place && self.hand.material().is_air() { Verb::Break } else { verb };
        let (tool, first) = (self.hand.tool, self.hand.corner);
        let corner = self.corner(verb, aim).or_else(|| {
            let first = first?;
            Some(Corner { block: self.sight.in_the_open(first)?, ..first })
        });
        let corner = corner.ok_or(NO_TARGET)?;
        let Corner { block, click, .. } = corner;
        if !block.is_in_world() {
            return Err(PAST_THE_EDGE.into());
        }
        // Any other shape is trimmed to what is shown.
        if first.is_none() && !matches!(tool, Tool::Sphere | Tool::Connected) && !self.shown().contains(block.0) {
            return Err(HIDDEN.into());
        }

        let quarter_turns = self.hand.quarter_turns();
        let materials = self.scene.world.materials();
        let held = if verb == Verb::Break { MaterialId::AIR } else { self.hand.material() };
        let material = match tool {
            _ if aim != Aim::Crosshair || verb != Verb::Place => held,
            Tool::Block => held,
            Tool::Sphere => restated(self.scene, held, |state| turned(state, quarter_turns)),
            _ => self.as_clicked(held, first.map_or(click, |first| first.click)),
        };
        let follows_game = match verb {
            Verb::Place => materials[held].is_block_state,
            Verb::Break => materials.has_block_models(),
            Verb::Paint => false,
        };
        let brush = match (tool, first) {
            (Tool::Block, _) if follows_game && aim == Aim::Crosshair => {
                // On the grid there is no block to click, so the one in hand takes the place of air.
                let is_on_grid = self.scene.world.block(click.block).is_air();
                let click = if is_on_grid { Click { block, ..click } } else { click };
                return Ok(EditCommand::AsInGame { block, click, material });
            }
            (Tool::Block, _) => Brush::block(block),
            (Tool::Sphere, _) => Brush::Sphere { centre: block, radius: self.hand.radius },
            (Tool::Connected, _) => {
                return Ok(EditCommand::Flood { verb, from: click.block, face: click.face, material });
            }
            (_, None) => return Ok(EditCommand::Mark(corner)),
            (Tool::Select, Some(first)) => {
                return Ok(EditCommand::Select([(first.block, first.click.face), (block, click.face)]));
            }
            (Tool::Line, Some(first)) => Brush::Line(first.block, self.far_corner(first.block, block)?),
            (Tool::Hollow, Some(first)) => {
                Brush::Hollow(Region::spanning(first.block, self.far_corner(first.block, block)?))
            }
            (Tool::Box, Some(first)) => Brush::Box(Region::spanning(first.block, self.far_corner(first.block, block)?)),
        };
        Ok(EditCommand::Stamp { verb, brush, material })
    }

    /// A material, the way round that a click would put it.
    pub fn as_clicked(&self, held: MaterialId, click: Click) -> MaterialId {
        restated(self.scene, held, |state| as_clicked(state, click.turned(self.hand.quarter_turns())))
    }

    fn shown(&self) -> Region {
        self.cut.map_or(EVERYWHERE.grown(WORLD_LIMIT), Cut::region)
    }

    pub fn visible_world(&self) -> World {
        self.scene.world.seen_through(self.cut)
    }

    /// Where a shape of two corners ends: at the block that is aimed at, raised by the hand's height.
    fn far_corner(&self, first: BlockPos, aimed: BlockPos) -> Result<BlockPos, String> {
        let last = BlockPos(aimed.0 + IVec3::Y * self.hand.height);
        Brush::check_span(first, last).map(|()| last)
    }

    /// Placing goes beside the block that is aimed at, and the other verbs go on it.
    fn corner(&self, verb: Verb, aim: Aim) -> Option<Corner> {
        let looking = self.sight.camera.forward();
        if let Aim::At(block) = aim {
            let point = block.0.as_dvec3() + DVec3::new(0.5, 1.0, 0.5);
            return Some(Corner { block, verb, click: Click { block, face: Face::PosY, point, looking } });
        }
        let Hit { block, face, point, material } = self.sight.surface()?;
        let click = Click { block, face, point, looking };
        let is_beside = self.hand.tool != Tool::Select && (verb == Verb::Place || material.is_air());
        Some(Corner { block: if is_beside { block.beside(face) } else { block }, verb, click })
    }

    /// The world as the command would leave it.
    pub fn outcome(&self, command: EditCommand, aim: Aim) -> Result<(World, Edit), String> {
        let mut world = self.scene.world.clone();
        let edit = match command {
            EditCommand::Mark(_) | EditCommand::Select(_) => Edit::default(),
            EditCommand::PutDown(corner) => {
                let floating = self.hand.floating.as_ref();
                // Trimming it would lose blocks that are being moved.
                if self.cut.zip(floating).is_some_and(|(cut, it)| !cut.region().encloses(it.region_at(corner))) {
                    return Err("part of it would be in what is cut away".into());
                }
                floating.map(|it| it.put_down(&mut world, corner)).unwrap_or_default()
            }
            EditCommand::AsInGame { click, material, .. } => self.click_as_in_game(&mut world, click, material)?,
            EditCommand::Stamp { verb, material, .. } | EditCommand::Flood { verb, material, .. } => {
                let cells = self.cells_of(command)?;
                let joins = verb == Verb::Place && aim == Aim::Crosshair && self.hand.tool != Tool::Sphere;
                let mut edit = Edit::default();
                // The image goes first, so that the stroke itself wins where the two overlap.
                if let Some(mirror) = self.hand.mirror {
                    let image = restated(self.scene, material, |state| flipped(state, mirror.axis));
                    edit = self.stamp(&mut world, verb, &cells.mirrored(mirror), image, joins);
                }
                edit.extend(self.stamp(&mut world, verb, &cells, material, joins));
                if let (EditCommand::Stamp { brush: Brush::Hollow(around), .. }, true) = (command, joins) {
                    for around in self.hand.mirror.map(|mirror| mirror.region(around)).into_iter().chain([around]) {
                        edit.extend(self.lay_rim(&mut world, around, material));
                    }
                }
                if self.cut.is_some() && !edit.is_empty() {
                    edit = Some(edit.within(self.shown())).filter(|part| !part.is_empty()).ok_or(HIDDEN)?;
                    world = self.scene.world.clone();
                    world.apply(&edit);
                }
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

    pub fn cells_of(&self, command: EditCommand) -> Result<Cells, String> {
        match command {
            EditCommand::Stamp { brush, .. } => Ok(brush.cells()),
            EditCommand::Flood { verb: Verb::Place, from, face, .. } => self.visible_world().over_connected(from, face),
            EditCommand::Flood { from, .. } => self.visible_world().connected(from),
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

    /// Stairs in a hollow box make the rim of a roof. Turning them in hand has them face the other way.
    fn lay_rim(&self, world: &mut World, around: Region, material: MaterialId) -> Edit {
        let held = BlockState::of(&self.scene.world.materials()[material]);
        let mut edit = Edit::default();
        for (part, state) in
            held.and_then(|it| rim(&it, around, self.hand.quarter_turns() % 2 == 1)).unwrap_or_default()
        {
            edit.extend(world.paint(Brush::Box(part), self.scene.catalogue.id_of(&state)));
        }
        edit
    }

    /// Places a block state, or with air breaks a block.
    fn click_as_in_game(&self, world: &mut World, click: Click, material: MaterialId) -> Result<Edit, String> {
        let before = |at| state_at(&self.scene.world, at);
        let mut changes = match material {
            MaterialId::AIR => broken(click.block, &before),
            _ => {
                let held = BlockState::standing_for(material, &world.materials()[material]);
                placed(&held, click.turned(self.hand.quarter_turns()), &before)?
            }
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

    /// Corners on the ground around something select all that stands there, and not the ground.
    pub fn selection_between(&self, mut ends: [(BlockPos, Face); 2]) -> Region {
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
        let world = self.visible_world();
        let mut probe = Probe::new(&world);
        let layers = (1..=Brush::MAX_SIDE).map_while(|height| {
            let blocks = ground.moved(IVec3::Y * height).points().map(BlockPos);
            blocks.filter(|&at| !probe.block(at).is_air()).map(|at| Region::spanning(at, at)).reduce(Region::union)
        });
        layers.reduce(Region::union)
    }

    /// It stands on what is aimed at, or against it, or else hangs in the air ahead.
    fn drop_corner(&self, floating: &Floating, aim: Aim) -> IVec3 {
        let size = floating.clip.size(floating.orientation);
        let centred_on = |block: IVec3| block - (size / 2).with_y(0);
        let corner = match (aim, self.sight.surface()) {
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
                let direction = self.sight.direction().unwrap_or(self.sight.camera.forward());
                let distance = self.sight.camera.orbit.unwrap_or(0.0).max(size.as_dvec3().length() + 4.0);
                BlockPos::containing(self.sight.camera.eye + direction * distance).0 - size / 2
            }
        };
        corner + IVec3::Y * self.hand.height
    }

    fn would_bury_player(&self, after: &World) -> bool {
        let eye = self.sight.camera.eye;
        let body = self.player.body(eye);
        let before = self.visible_world().obstacles(body.region());
        after
            .seen_through(self.cut)
            .obstacles(body.region())
            .iter()
            .any(|obstacle| self.player.is_in_the_way_of(eye, *obstacle) && !before.contains(obstacle))
    }
}

fn state_at(world: &World, at: BlockPos) -> BlockState {
    let id = world.block(at);
    BlockState::standing_for(id, &world.materials()[id])
}
