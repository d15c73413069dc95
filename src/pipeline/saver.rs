//! Saves on a thread of its own, and keeps trying while the disk refuses.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::formats::save::{Header, SaveFile};
use crate::world::{ChunkPos, World};

/// Edits within this time of the first share one transaction.
const GATHER: Duration = Duration::from_millis(100);
const RETRY: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Default)]
pub struct SaveStatus {
    /// How many calls of [`Saver::save`] are safely on disk.
    pub saved: u64,
    /// Why the last attempt failed.
    pub trouble: Option<Error>,
}

struct Request {
    number: u64,
    header: Header,
    world: World,
    changed: FxHashSet<ChunkPos>,
}

pub struct Saver {
    path: PathBuf,
    requested: u64,
    status: Arc<Mutex<SaveStatus>>,
    /// Dropped before `thread`, which tells it to finish.
    requests: Sender<Request>,
    thread: JoinOnDrop,
}

/// However a saver ends, its last write is done and its file is free by then.
struct JoinOnDrop(Option<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        // A panic there leaves the count of saves short, which `Saver::finish` reports.
        drop(self.0.take().map(JoinHandle::join));
    }
}

impl Saver {
    /// Fails only if another Quadrel has the file. Any other trouble shows in [`Self::status`].
    pub fn start(path: &Path) -> Result<Self> {
        let (file, trouble) = match SaveFile::claim(path) {
            Ok(file) => (Some(file), None),
            Err(taken @ Error::Input(_)) => return Err(taken),
            Err(trouble) => (None, Some(trouble)),
        };
        let (requests, inbox) = unbounded();
        let status = Arc::new(Mutex::new(SaveStatus { saved: 0, trouble }));
        let writer = Writer { path: path.into(), file, status: status.clone() };
        let thread = thread::Builder::new().name("saver".into()).spawn(move || writer.run(&inbox));
        Ok(Self {
            path: path.into(),
            requests,
            requested: 0,
            status,
            thread: JoinOnDrop(Some(thread.expect("the system can start a thread"))),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Queues a save. `changed` are the chunks edited since the last call.
    pub fn save(&mut self, header: Header, world: &World, changed: impl IntoIterator<Item = ChunkPos>) {
        self.requested += 1;
        let request =
            Request { number: self.requested, header, world: world.clone(), changed: changed.into_iter().collect() };
        if self.requests.send(request).is_err() {
            lock(&self.status).trouble = Some(Error::cannot_write(&self.path, "the saving thread has stopped"));
        }
    }

    pub fn status(&self) -> SaveStatus {
        lock(&self.status).clone()
    }

    pub fn is_up_to_date(&self) -> bool {
        lock(&self.status).saved == self.requested
    }

    /// Writes what is left, and says whether all of it is on disk.
    pub fn finish(self) -> Result<()> {
        drop(self.requests);
        drop(self.thread);
        match lock(&self.status).clone() {
            SaveStatus { saved, .. } if saved == self.requested => Ok(()),
            SaveStatus { trouble, .. } => {
                Err(trouble.unwrap_or_else(|| Error::cannot_write(&self.path, "the saving thread has stopped")))
            }
        }
    }
}

fn lock(status: &Mutex<SaveStatus>) -> std::sync::MutexGuard<'_, SaveStatus> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Writer {
    path: PathBuf,
    file: Option<SaveFile>,
    status: Arc<Mutex<SaveStatus>>,
}

impl Writer {
    fn run(mut self, inbox: &Receiver<Request>) {
        while let Ok(mut pending) = inbox.recv() {
            let mut deadline = Instant::now() + GATHER;
            loop {
                // The deadline is checked first, or a stream of edits could put the save off for ever.
                let next = if Instant::now() < deadline {
                    inbox.recv_deadline(deadline)
                } else {
                    Err(RecvTimeoutError::Timeout)
                };
                match next {
                    Ok(newer) => pending = Request { changed: &pending.changed | &newer.changed, ..newer },
                    Err(reason) if self.attempt(&pending) || reason.is_disconnected() => break,
                    Err(_) => deadline = Instant::now() + RETRY,
                }
            }
        }
    }

    fn attempt(&mut self, request: &Request) -> bool {
        let file = self.file.take().map_or_else(|| SaveFile::claim(&self.path), Ok);
        let result = file.and_then(|file| {
            self.file.insert(file).update(&request.header, &request.world, request.changed.iter().copied())
        });
        let mut status = lock(&self.status);
        status.trouble = result.err();
        if status.trouble.is_none() {
            status.saved = request.number;
        }
        status.trouble.is_none()
    }
}
