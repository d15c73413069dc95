//! The system's file dialog, which runs beside the frame loop.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, TryRecvError, bounded};
use rfd::{AsyncFileDialog, FileHandle};
use winit::window::Window;

use super::purpose::{Access, Purpose};

/// No dialog appears and is dismissed by a person sooner than this.
const QUICKEST_CANCEL: Duration = Duration::from_millis(300);

pub enum Reply {
    Chosen(PathBuf),
    Cancelled,
    /// The system showed no dialog.
    Unavailable,
}

pub struct Dialog {
    pub purpose: Purpose,
    reply: Receiver<Reply>,
}

impl Dialog {
    /// Call it on the main thread, where macOS needs a dialog to begin. `name` is for a file to be written.
    pub fn open(purpose: Purpose, parent: &Window, folder: &Path, name: &str) -> Self {
        let request = purpose.request();
        let mut dialog = AsyncFileDialog::new().set_title(request.title).set_parent(parent).set_directory(folder);
        if request.access != Access::ReadFolder {
            for (name, extensions) in request.filters {
                dialog = dialog.add_filter(name, &spellings(&extensions));
            }
        }
        let began = Instant::now();
        let choice: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>> = match request.access {
            Access::ReadFile => Box::pin(dialog.pick_file()),
            Access::ReadFolder => Box::pin(dialog.pick_folder()),
            Access::Write => Box::pin(dialog.set_file_name(name).save_file()),
        };
        let (sender, reply) = bounded(1);
        thread::spawn(move || {
            let chosen = pollster::block_on(choice).map(PathBuf::from).filter(|path| !path.as_os_str().is_empty());
            // The window may have closed meanwhile.
            let _ = sender.send(match chosen {
                Some(path) => Reply::Chosen(path),
                None if was_shown(began.elapsed()) => Reply::Cancelled,
                None => Reply::Unavailable,
            });
        });
        Self { purpose, reply }
    }

    pub fn reply(&self) -> Option<Reply> {
        match self.reply.try_recv() {
            Ok(reply) => Some(reply),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Reply::Unavailable),
        }
    }
}

fn is_built_in() -> bool {
    cfg!(any(windows, target_os = "macos"))
}

/// The portal's and zenity's filters mind the case.
fn spellings(extensions: &[&str]) -> Vec<String> {
    let upper = extensions.iter().filter(|_| !is_built_in()).map(|extension| extension.to_uppercase());
    extensions.iter().map(|&extension| extension.into()).chain(upper).collect()
}

/// rfd tries the desktop portal and then zenity, and gives the same answer for a cancel as for having neither.
/// The time catches one that is there and broken. The probes catch a failure that was slow, as on a busy machine.
fn was_shown(took: Duration) -> bool {
    is_built_in() || (took >= QUICKEST_CANCEL && (has_zenity() || has_portal().unwrap_or(true)))
}

fn has_zenity() -> bool {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).any(|folder| folder.join("zenity").is_file())
}

/// Asks the portal for its file chooser's version. `None` if there is no tool to ask with.
fn has_portal() -> Option<bool> {
    const PROBES: [(&str, &str); 2] = [
        (
            "dbus-send",
            "--session --print-reply --reply-timeout=2000 --dest=org.freedesktop.portal.Desktop \
             /org/freedesktop/portal/desktop org.freedesktop.DBus.Properties.Get \
             string:org.freedesktop.portal.FileChooser string:version",
        ),
        (
            "busctl",
            "--user --timeout=2 get-property org.freedesktop.portal.Desktop /org/freedesktop/portal/desktop \
             org.freedesktop.portal.FileChooser version",
        ),
    ];
    PROBES.iter().find_map(|(tool, arguments)| {
        let answer = Command::new(tool).args(arguments.split(' ')).stdin(Stdio::null()).output();
        answer.ok().map(|answer| answer.status.success())
    })
}
