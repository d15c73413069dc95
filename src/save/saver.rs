//! Saves on a thread of its own, and keeps trying while the disk refuses.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded, unbounded};
use rustc_hash::FxHashSet;

use super::{Header, Outcome, SaveFile};
use crate::error::{Error, Result};
use crate::files::file;
use crate::world::{ChunkPos, World};

/// Edits within this time of the first share one transaction.
const GATHER: Duration = Duration::from_millis(100);
const RETRY: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Default)]
pub struct SaveStatus {
    /// How many requests are safely on disk.
    pub saved: u64,
    /// Why the last attempt failed.
    pub trouble: Option<Error>,
    path: PathBuf,
    news: Vec<String>,
}

struct Request {
    number: u64,
    header: Header,
    world: World,
    /// `None` when only the camera is new.
    changed: Option<FxHashSet<ChunkPos>>,
}

enum Message {
    Save(Box<Request>),
    /// Write now, and then drop this sender.
    Flush(Sender<()>),
}

pub struct Saver {
    requested: u64,
    status: Arc<Mutex<SaveStatus>>,
    /// Dropped before the thread, which tells it to finish.
    messages: Sender<Message>,
    _thread: JoinOnDrop,
}

/// However a saver ends, its last write is done and its file is free by then.
struct JoinOnDrop(Option<JoinHandle<()>>);

impl Drop for JoinOnDrop {
    fn drop(&mut self) {
        // A panic there leaves the count of saves short, which `Saver::flush` reports.
        drop(self.0.take().map(JoinHandle::join));
    }
}

impl Saver {
    /// Fails only if another Quadrel has the file. Any other trouble shows in [`Self::status`].
    pub fn start(path: &Path) -> Result<Self> {
        let mut file = SaveFile::new(path);
        let trouble = match file.claim() {
            Err(taken @ Error::Input(_)) => return Err(taken),
            claimed => claimed.err(),
        };
        let (messages, inbox) = unbounded();
        let status = Arc::new(Mutex::new(SaveStatus { trouble, path: path.into(), ..SaveStatus::default() }));
        let writer = Writer { file, pending: None, status: status.clone() };
        let thread = thread::Builder::new().name("saver".into()).spawn(move || writer.run(&inbox));
        let thread = JoinOnDrop(Some(thread.expect("the system can start a thread")));
        Ok(Self { messages, requested: 0, status, _thread: thread })
    }

    /// Where saves go now. It changes if another file takes the first one's place.
    pub fn path(&self) -> PathBuf {
        lock(&self.status).path.clone()
    }

    /// Queues a save. `changed` are the chunks edited since the last call.
    pub fn save(&mut self, header: Header, world: &World, changed: impl IntoIterator<Item = ChunkPos>) {
        self.request(header, world, Some(changed.into_iter().collect()));
    }

    /// Queues a save of the camera alone, which leaves a damaged or a strange file as it is.
    pub fn save_view(&mut self, header: Header, world: &World) {
        self.request(header, world, None);
    }

    fn request(&mut self, header: Header, world: &World, changed: Option<FxHashSet<ChunkPos>>) {
        self.requested += 1;
        let request = Request { number: self.requested, header, world: world.clone(), changed };
        if self.messages.send(Message::Save(Box::new(request))).is_err() {
            let stopped = self.stopped();
            lock(&self.status).trouble = Some(stopped);
        }
    }

    pub fn status(&self) -> SaveStatus {
        lock(&self.status).clone()
    }

    /// What the user should hear of files that were set aside or left alone, once.
    pub fn take_news(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.status).news)
    }

    pub fn is_up_to_date(&self) -> bool {
        lock(&self.status).saved == self.requested
    }

    /// Writes what is waiting, and says whether all of it is on disk.
    pub fn flush(&self) -> Result<()> {
        let (sender, done) = bounded(0);
        if self.messages.send(Message::Flush(sender)).is_ok() {
            let _ = done.recv();
        }
        if self.is_up_to_date() { Ok(()) } else { Err(self.status().trouble.unwrap_or_else(|| self.stopped())) }
    }

    /// Flushes, and lets the file go.
    pub fn finish(self) -> Result<()> {
        self.flush()
    }

    fn stopped(&self) -> Error {
        Error::cannot_write(&self.path(), "the saving thread has stopped")
    }
}

fn lock(status: &Mutex<SaveStatus>) -> MutexGuard<'_, SaveStatus> {
    status.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Writer {
    file: SaveFile,
    pending: Option<Box<Request>>,
    status: Arc<Mutex<SaveStatus>>,
}

impl Writer {
    fn run(mut self, inbox: &Receiver<Message>) {
        // When to write, or to try again. With nothing to do, never.
        let mut due = lock(&self.status).trouble.as_ref().map(|_| Instant::now() + RETRY);
        loop {
            let next = match due {
                // Checked first, or a stream of edits could put the save off for ever.
                Some(due) if due <= Instant::now() => Err(RecvTimeoutError::Timeout),
                Some(due) => inbox.recv_deadline(due),
                None => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if let Ok(Message::Save(request)) = next {
                self.gather(request);
                due.get_or_insert(Instant::now() + GATHER);
                continue;
            }
            let trouble = self.attempt().err();
            due = trouble.as_ref().map(|_| Instant::now() + RETRY);
            lock(&self.status).trouble = trouble;
            match next {
                Ok(Message::Flush(waiter)) => drop(waiter),
                Err(RecvTimeoutError::Disconnected) => return,
                _ => {}
            }
        }
    }

    fn gather(&mut self, mut newer: Box<Request>) {
        if let Some(older) = self.pending.take().and_then(|older| older.changed) {
            newer.changed.get_or_insert_default().extend(older);
        }
        self.pending = Some(newer);
    }

    fn attempt(&mut self) -> Result<()> {
        self.file.claim()?;
        let Some(Request { number, header, world, changed }) = self.pending.as_deref() else { return Ok(()) };
        let outcome = match changed {
            Some(changed) => self.file.update(header, world, &Vec::from_iter(changed.iter().copied()))?,
            None => self.file.update_view(header, world).map(|()| Outcome::Written)?,
        };
        let path = lock(&self.status).path.clone();
        let news = match outcome {
            Outcome::Written => None,
            Outcome::Rewritten(kept) => Some(format!(
                "{} was damaged, and has been written afresh. The old file is kept as {}",
                path.display(),
                kept.display()
            )),
            Outcome::Displaced => {
                let beside = file::unused_name_beside(&path, "conflict", "quadrel");
                let mut file = SaveFile::new(&beside);
                file.update(header, world, &[])?;
                self.file = file;
                lock(&self.status).path.clone_from(&beside);
                Some(format!(
                    "{} has been replaced or changed by something else, and is left untouched. This window's world is \
                     now saved in {}",
                    path.display(),
                    beside.display()
                ))
            }
        };
        let mut status = lock(&self.status);
        status.saved = *number;
        status.news.extend(news);
        self.pending = None;
        Ok(())
    }
}
