//! The thread that makes plans, one at a time. A plan visits every chunk, which takes longer than a frame should.

use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::ledger::{Amendment, Brief, Ledger};
use crate::world::World;

/// Each mesh that arrives outdates the plan. Without a pause, planning would take a core from the workers.
const PAUSE: Duration = Duration::from_millis(15);

pub struct Planning {
    briefs: Sender<Brief>,
    amendments: Receiver<Amendment>,
    /// The world that the plan under way is for.
    under_way: Option<World>,
    last_finished: Instant,
}

impl Planning {
    /// The thread ends when this is dropped.
    pub fn start() -> Self {
        let (briefs, inbox) = unbounded();
        let (outbox, amendments) = unbounded();
        let work = move || {
            let mut ledger = Ledger::default();
            inbox.iter().try_for_each(|brief| outbox.send(ledger.amend(brief)).ok())
        };
        thread::Builder::new().name("planner".into()).spawn(work).expect("the system can start a thread");
        Self { briefs, amendments, under_way: None, last_finished: Instant::now() }
    }

    pub fn under_way(&self) -> Option<&World> {
        self.under_way.as_ref()
    }

    /// Whether to begin a plan that nothing waits for.
    pub fn is_rested(&self) -> bool {
        self.under_way.is_none() && self.last_finished.elapsed() >= PAUSE
    }

    /// No other plan may be under way.
    pub fn begin(&mut self, brief: Brief) {
        self.under_way = Some(brief.world.clone());
        self.briefs.send(brief).expect("the planner outlives the streamer");
    }

    pub fn take_finished(&mut self) -> Option<Amendment> {
        if self.amendments.is_empty() { None } else { self.wait() }
    }

    /// `None` if no plan is under way.
    pub fn wait(&mut self) -> Option<Amendment> {
        self.under_way.take()?;
        let amendment = self.amendments.recv().expect("the planner outlives the streamer");
        self.last_finished = Instant::now();
        Some(amendment)
    }
}
