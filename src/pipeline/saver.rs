//! Saves on a thread of its own, and keeps trying while the disk refuses.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, unbounded};
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::formats::file::{Stamp, stamp};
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
    set_aside: Option<PathBuf>,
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
        let status = Arc::new(Mutex::new(SaveStatus { trouble, ..SaveStatus::default() }));
        let writer = Writer { path: path.into(), file, stamp: stamp(path), status: status.clone() };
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

    /// Where a ruined file was kept, once, if the save had to be written afresh.
    pub fn take_set_aside(&self) -> Option<PathBuf> {
        lock(&self.status).set_aside.take()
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
    /// The file as it was at the start, in case it can be claimed only later.
    stamp: Stamp,
    status: Arc<Mutex<SaveStatus>>,
}

impl Writer {
    fn run(mut self, inbox: &Receiver<Request>) {
        let mut pending: Option<Request> = None;
        // When to write, or to try again. With nothing to do, never.
        let mut due = self.file.is_none().then(|| Instant::now() + RETRY);
        loop {
            let next = match due {
                // Checked first, or a stream of edits could put the save off for ever.
                Some(due) if due <= Instant::now() => Err(RecvTimeoutError::Timeout),
                Some(due) => inbox.recv_deadline(due),
                None => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            match next {
                Ok(mut newer) => {
                    newer.changed.extend(pending.take().into_iter().flat_map(|older| older.changed));
                    pending = Some(newer);
                    due.get_or_insert(Instant::now() + GATHER);
                }
                Err(reason) => {
                    let trouble = self.attempt(&mut pending).err();
                    due = trouble.as_ref().map(|_| Instant::now() + RETRY);
                    lock(&self.status).trouble = trouble;
                    if reason.is_disconnected() {
                        return;
                    }
                }
            }
        }
    }

    fn attempt(&mut self, pending: &mut Option<Request>) -> Result<()> {
        let file = self.file.take().map_or_else(|| self.claim_late(), Ok)?;
        let file = self.file.insert(file);
        if let Some(request) = pending {
            let set_aside = file.update(&request.header, &request.world, request.changed.iter().copied())?;
            let mut status = lock(&self.status);
            (status.saved, status.set_aside) = (request.number, set_aside.or(status.set_aside.take()));
        }
        *pending = None;
        Ok(())
    }

    /// Until now another window could have written the file, and its edits must not be overwritten.
    fn claim_late(&self) -> Result<SaveFile> {
        let file = SaveFile::claim(&self.path)?;
        if stamp(&self.path) == self.stamp {
            Ok(file)
        } else {
            Err(Error::cannot_write(&self.path, "it has changed since this window read it"))
        }
    }
}
