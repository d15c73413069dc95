//! Looking inside: layers, and a box that cuts from any side. They change what is shown, and never the world.

use std::ops::RangeInclusive;

use glam::Vec3Swizzles;

use super::{Editor, Stale};
use crate::scene::EVERYWHERE;
use crate::world::{BlockPos, Cut, Region, World};

/// A change to at most this many chunks is on screen in the next frame. A larger one takes its turn.
const MOST_AT_ONCE: usize = 512;
/// In a scene that is wider than this, only so much around the eye counts towards that.
const WIDEST_AT_ONCE: i32 = 512;
const NEAR_EYE: i32 = 64;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Cutaway {
    /// Outside it there is air.
    pub region: Option<Region>,
    /// The highest that is shown.
    pub layer: Option<i32>,
    /// Shows only that layer, and the one under it faint.
    pub is_one_layer: bool,
}

impl Cutaway {
    pub fn of(region: Option<Region>) -> Self {
        Self { region, ..Self::default() }
    }

    /// `None` if nothing is hidden.
    pub fn shown(self) -> Option<Region> {
        self.with_layers(2)
    }

    /// The same without the faint layer.
    pub fn solid(self) -> Option<Region> {
        self.with_layers(1)
    }

    fn with_layers(self, count: i32) -> Option<Region> {
        let Some(layer) = self.layer else { return self.region };
        let lowest = if self.is_one_layer { layer + 1 - count } else { EVERYWHERE.min.y };
        let layers = Region::new(EVERYWHERE.min.with_y(lowest), EVERYWHERE.max.with_y(layer + 1));
        Some(layers.intersection(self.region.unwrap_or(EVERYWHERE)))
    }

    pub fn faint_below(self) -> Option<i32> {
        self.layer.filter(|_| self.is_one_layer)
    }
}

impl Editor {
    pub fn cutaway(&self) -> Cutaway {
        self.cutaway
    }

    /// The scene's blocks that are not cut away.
    pub fn visible_world(&self) -> World {
        self.scene().world.seen_through(self.cut.as_ref())
    }

    /// The heights that a layer can have.
    pub fn layers(&self) -> RangeInclusive<i32> {
        let scene = self.scene();
        let of_land = || scene.world.generator().map_or(0..1, |generator| generator.heights());
        let all = scene.bounds.map_or_else(of_land, |bounds| bounds.min.y..bounds.max.y);
        let limit = self.cutaway.region.unwrap_or(EVERYWHERE);
        let [lowest, highest] = [all.start, all.end - 1].map(|height| height.clamp(limit.min.y, limit.max.y - 1));
        lowest..=highest
    }

    /// A model's layers begin at its top going down, and at its bottom going up. Elsewhere they begin at the aim.
    pub(super) fn step_layer(&mut self, by: i32) {
        let layer = match self.cutaway.layer {
            Some(layer) => layer + by,
            None if self.scene().bounds.is_none() => {
                self.target().map_or_else(|| self.top_near_eye(), |hit| hit.block.0.y) + by.min(0)
            }
            None if by < 0 => self.layers().end() + by,
            None => *self.layers().start(),
        };
        self.set_cutaway(Cutaway { layer: Some(layer), ..self.cutaway });
    }

    /// The height of the highest block around the eye that is not above it, or else of the eye.
    fn top_near_eye(&self) -> i32 {
        let (eye, world) = (BlockPos::containing(self.camera.eye), self.visible_world());
        let around = Region::spanning(eye, eye).grown(NEAR_EYE);
        let has_block = |&height: &i32| {
            let layer = Region::new(around.min.with_y(height), around.max.with_y(height + 1));
            layer.chunks(0).any(|pos| {
                let (chunk, cells) = (world.chunk(pos), pos.region().intersection(layer).moved(-pos.origin()));
                !chunk.is_air() && cells.points().any(|cell| !chunk.get(cell).is_air())
            })
        };
        (*self.layers().start()..=eye.0.y.min(*self.layers().end())).rev().find(has_block).unwrap_or(eye.0.y)
    }

    pub(super) fn toggle_one_layer(&mut self) {
        if self.cutaway.layer.is_none() {
            self.step_layer(0);
        }
        self.set_cutaway(Cutaway { is_one_layer: !self.cutaway.is_one_layer, ..self.cutaway });
    }

    pub(super) fn set_cutaway(&mut self, wanted: Cutaway) {
        let before = std::mem::replace(&mut self.cutaway, wanted);
        let layers = self.layers();
        self.cutaway.layer = wanted.layer.map(|layer| layer.clamp(*layers.start(), *layers.end()));
        self.cutaway.is_one_layer &= wanted.layer.is_some();
        if self.cutaway == before {
            return;
        }
        self.cut = self.cutaway.shown().map(Cut::new);
        self.cuts_made += 1;

        let all = self.scene().bounds.unwrap_or(EVERYWHERE);
        let [old, new] = [before, self.cutaway].map(|cutaway| cutaway.shown().unwrap_or(all).intersection(all));
        let changes = [old.without(new), new.without(old)].concat();
        let eye = BlockPos::containing(self.camera.eye);
        let is_small = all.size().xz().max_element() <= WIDEST_AT_ONCE;
        let near = if is_small { all } else { Region::spanning(eye, eye).grown(NEAR_EYE) };
        let near_parts = || changes.iter().map(|part| part.intersection(near)).filter(|part| !part.is_empty());
        if near_parts().flat_map(|part| part.chunks(0)).nth(MOST_AT_ONCE).is_none() {
            self.document.stale.extend(near_parts().map(Stale::Edited));
            self.document.stale.extend(changes.iter().flat_map(|part| part.without(near)).map(Stale::Replaced));
        } else {
            self.document.stale.extend(changes.into_iter().map(Stale::Replaced));
        }
    }
}
