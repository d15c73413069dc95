//! The thread that makes plans, one at a time. A plan visits every chunk, which takes longer than a frame should.

use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::ledger::{Ledger, PlanDiff, PlanRequest};
use crate::world::World;

/// Each mesh that arrives outdates the plan. Without a pause, planning would take a core from the workers.
const PAUSE: Duration = Duration::from_millis(15);

pub struct Planning {
    requests: Sender<PlanRequest>,
    diffs: Receiver<PlanDiff>,
    /// The world that the plan under way is for.
    under_way: Option<World>,
    last_finished: Instant,
}

impl Planning {
    /// The thread ends when this is dropped.
    pub fn start() -> Self {
        let (requests, inbox) = unbounded();
        let (outbox, diffs) = unbounded();
        let work = move || {
            let mut ledger = Ledger::default();
            inbox.iter().try_for_each(|request| outbox.send(ledger.replan(request)).ok())
        };
        thread::Builder::new().name("planner".into()).spawn(work).expect("the system can start a thread");
        Self { requests, diffs, under_way: None, last_finished: Instant::now() }
    }

    pub fn under_way(&self) -> Option<&World> {
        self.under_way.as_ref()
    }

    /// Whether to begin a plan that nothing waits for.
    pub fn is_rested(&self) -> bool {
        self.under_way.is_none() && self.last_finished.elapsed() >= PAUSE
    }

    /// No other plan may be under way.
    pub fn begin(&mut self, request: PlanRequest) {
        self.under_way = Some(request.world.clone());
        self.requests.send(request).expect("the planner outlives the streamer");
    }

    pub fn take_finished(&mut self) -> Option<PlanDiff> {
        if self.diffs.is_empty() { None } else { self.wait() }
    }

    /// `None` if no plan is under way.
    pub fn wait(&mut self) -> Option<PlanDiff> {
        self.under_way.take()?;
        let diff = self.diffs.recv().expect("the planner outlives the streamer");
        self.last_finished = Instant::now();
        Some(diff)
    }
}
