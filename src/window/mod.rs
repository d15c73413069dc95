//! All of winit. This file runs the event loop, `app/` passes events to the parts, and each other folder is one part.

mod app;
mod closing;
mod command;
mod controls;
mod files;
mod interface;
mod map;
mod preferences;
mod screen;
mod session;
mod signals;

use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

pub use app::Launch;
pub use preferences::{add_remembered_game, suited_to};

use self::app::App;
use crate::engine::FlightReport;
use crate::error::{Error, Result};
use crate::panics;

/// Runs until the window closes. Returns the report if it was a benchmark.
pub fn run(launch: Launch) -> Result<Option<FlightReport>> {
    let mut builder = EventLoop::with_user_event();
    // The default menu's Quit cannot be refused. Without it, Cmd-Q is a key like Ctrl-Q.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    let event_loop = builder.build().map_err(|cause| {
        // winit's own errors begin with a place in its source.
        let cause = cause.to_string();
        Error::Machine(format!(
            "no display could be opened ({}). Run Quadrel in a desktop session, or take a picture with `quadrel shot terrain -o terrain.png`. \
             On Debian or Ubuntu a window needs libx11-6, libx11-xcb1, libxcursor1, libxi6 and libxkbcommon-x11-0.",
            cause.rsplit(": ").next().unwrap_or_default().trim_end_matches('.'),
        ))
    })?;
    let proxy = event_loop.create_proxy();
    // If the loop has ended, the save is being finished already.
    signals::listen(move || drop(proxy.send_event(Interrupted)))?;

    let mut shell = Shell { launch: Some(launch), app: None, failure: None, closed: Ok(None) };
    let ended = panics::catch(|| event_loop.run_app(&mut shell).map_err(|cause| cause.to_string())).flatten();
    // A display that fails can end the loop without a word.
    shell.close();
    let failure = shell.failure.or(ended.err().map(|cause| Error::Machine(format!("the display failed: {cause}"))));
    match (failure, shell.closed) {
        (Some(failure), Err(unsaved)) => Err(Error::Machine(format!("{failure}; and {unsaved}"))),
        (Some(failure), Ok(_)) => Err(failure),
        (None, closed) => closed,
    }
}

/// One of the requests in [`signals`].
struct Interrupted;

/// Holds the app, which cannot be made until the event loop runs.
struct Shell {
    launch: Option<Launch>,
    app: Option<App>,
    failure: Option<Error>,
    closed: Result<Option<FlightReport>>,
}

impl Shell {
    /// Lets the app work. An error or a panic ends the loop, which saves the edits.
    fn with_app(&mut self, event_loop: &ActiveEventLoop, work: impl FnOnce(&mut App) -> Result<()>) {
        let Some(app) = self.app.as_mut().filter(|_| self.failure.is_none()) else { return };
        let bug = |message| Err(Error::Machine(format!("Quadrel stopped at a bug of its own: {message}")));
        if let Err(error) = panics::catch(|| work(app)).unwrap_or_else(bug) {
            self.fail(event_loop, error);
        }
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        self.failure = Some(error);
        event_loop.exit();
    }

    fn close(&mut self) {
        if let Some(app) = self.app.take() {
            self.closed = app.close();
        }
    }
}

impl ApplicationHandler<Interrupted> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match self.launch.take().map(|launch| App::new(event_loop, launch)) {
            Some(Ok(app)) => self.app = Some(app),
            Some(Err(error)) => self.fail(event_loop, error),
            None => {}
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, _: Interrupted) {
        event_loop.exit();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            // With the window gone, there is nowhere to ask the user anything.
            WindowEvent::Destroyed => event_loop.exit(),
            _ => self.with_app(event_loop, |app| app.handle(&event)),
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(app), DeviceEvent::MouseMotion { delta }) = (&mut self.app, event) {
            app.raw_motion(delta.into());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.with_app(event_loop, |app| {
            app.between_frames(event_loop);
            Ok(())
        });
    }

    /// On macOS, quitting from the Dock or logging out ends the process once this returns.
    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.close();
        if let (true, Err(error)) = (cfg!(target_os = "macos") && !event_loop.exiting(), &self.closed) {
            crate::note!("error: {error}");
        }
    }
}
