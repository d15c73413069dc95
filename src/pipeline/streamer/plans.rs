//! Asks for plans, and carries them out. Frames go on with the old plan while the next is made, unless an edit
//! or a change of options cannot show without it.

use super::{Change, Streamer};
use crate::pipeline::ledger::{PlanDiff, PlanRequest};
use crate::pipeline::plan::Observer;
use crate::world::World;

impl Streamer {
    /// Takes in a finished plan, and begins the next if one is needed. It never waits.
    pub(super) fn keep_planning(&mut self, world: &World, observer: Observer) {
        if let Some(diff) = self.planning.take_finished() {
            self.carry_out(diff);
        }
        if self.plan_is_stale && self.planning.is_rested() {
            self.begin_plan(world, observer);
        }
    }

    pub(super) fn plan_at_once(&mut self, world: &World, observer: Observer) {
        self.finish_plan();
        self.begin_plan(world, observer);
        self.finish_plan();
    }

    pub(super) fn finish_plan(&mut self) {
        if let Some(diff) = self.planning.wait() {
            self.carry_out(diff);
        }
    }

    fn begin_plan(&mut self, world: &World, observer: Observer) {
        let news = self.nodes.take_news();
        self.planning.begin(PlanRequest { world: world.clone(), coverage: self.coverage, observer, news });
        self.planned_for = Some(observer);
        self.plan_is_stale = false;
    }

    fn carry_out(&mut self, PlanDiff { roles, dropped, queue, lit, light_reach }: PlanDiff) {
        let version = self.next_version();
        for pos in dropped {
            if self.nodes.remove(pos).is_some_and(|node| node.resident.is_some()) {
                self.changes.push(Change::Gone(pos));
            }
        }
        for (pos, role) in roles {
            let change = self.nodes.modify(pos, |node| {
                node.role = role;
                node.has_quads().then(|| node.drawable(pos).map_or(Change::Hidden(pos), Change::Shown))
            });
            match change {
                Some(change) => self.changes.extend(change),
                None => self.nodes.add(pos, role, version),
            }
        }
        self.queue = queue;
        self.light_only(lit, light_reach);
    }
}
