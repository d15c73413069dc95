//! Worker threads fed by three channels, taken in order of urgency.

use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, never, select_biased, unbounded};

use super::job::{Done, Job, Task};
use crate::mesh::ChunkMesher;
use crate::panics;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    /// Quick meshes, which a frame may be waiting for.
    Edit,
    /// The final meshes and light of edited chunks.
    FollowUp,
    Streaming,
}

/// One for each core but the main thread's, and at least two.
pub fn default_workers() -> usize {
    thread::available_parallelism().map_or(2, |cores| (cores.get() - 1).clamp(2, 16))
}

pub struct Pool {
    lanes: Vec<(Sender<Job>, Receiver<Job>)>,
    /// Quick meshes come back apart from the rest, so that a frame can wait for them alone.
    pub quick_results: Receiver<Done>,
    pub results: Receiver<Done>,
    threads: Vec<JoinHandle<()>>,
}

impl Pool {
    /// Starts `workers` threads, and one more that never takes streaming work. Generating terrain can
    /// hold every other worker for longer than a frame, and an edit must not wait for that.
    pub fn new(workers: usize) -> Self {
        let lanes: Vec<_> = (0..3).map(|_| unbounded()).collect();
        let (quick_sender, quick_results) = unbounded();
        let (sender, results) = unbounded();
        let spawn = |index: usize| {
            let streaming = if index < workers { lanes[Lane::Streaming as usize].1.clone() } else { never() };
            let inboxes = [lanes[Lane::Edit as usize].1.clone(), lanes[Lane::FollowUp as usize].1.clone(), streaming];
            let (quick_sender, sender) = (quick_sender.clone(), sender.clone());
            let thread = thread::Builder::new().name(format!("worker {index}"));
            thread.spawn(move || work(&inboxes, &quick_sender, &sender)).expect("the system can start a thread")
        };
        Self { threads: (0..=workers).map(spawn).collect(), lanes, quick_results, results }
    }

    pub fn workers(&self) -> usize {
        self.threads.len() - 1
    }

    pub fn submit(&self, lane: Lane, job: Job) {
        self.lanes[lane as usize].0.send(job).expect("the pool holds a receiver");
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        for (_, waiting) in self.lanes.drain(..) {
            waiting.try_iter().for_each(drop);
        }
        // Workers catch their own panics, so there is no error to pass on.
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

fn work([edits, follow_ups, streaming]: &[Receiver<Job>; 3], quick_results: &Sender<Done>, results: &Sender<Done>) {
    let mut mesher = ChunkMesher::default();
    loop {
        let next = select_biased! {
            recv(edits) -> job => job,
            recv(follow_ups) -> job => job,
            recv(streaming) -> job => job,
        };
        let Ok(job) = next else { return };
        // The mesher's buffers are filled afresh by each job, so a panic leaves nothing stale in them.
        let (product, failure) = match panics::catch(|| job.run(&mut mesher)) {
            Ok(product) => (product, None),
            Err(message) => (job.empty_product(), Some(message)),
        };
        let outbox = if matches!(job.task, Task::Quick { .. }) { quick_results } else { results };
        if outbox.send(Done { pos: job.pos, version: job.version, product, failure }).is_err() {
            return;
        }
    }
}
