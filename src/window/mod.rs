//! All of winit: the event loop, key bindings, the mouse, and the panel.

mod app;
mod bindings;
mod commands;
mod display;
mod files;
mod input;
mod messages;
mod panel;
mod settings;

use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

pub use settings::suited_to;

use self::app::App;
use self::settings::Settings;
use crate::capture::{CameraOptions, DrawOptions};
use crate::engine::{Autosave, FlightReport, Scene};
use crate::error::{Error, Result};

/// What a window opens with.
pub struct Launch {
    pub scene: Scene,
    pub autosave: Autosave,
    pub draw: DrawOptions,
    pub camera: CameraOptions,
    /// Flies this many frames of the benchmark in place of taking input, and saves nothing.
    pub flight_frames: Option<u32>,
}

/// Runs until the window closes. Returns the report if it was a benchmark.
pub fn run(launch: Launch) -> Result<Option<FlightReport>> {
    let event_loop = EventLoop::with_user_event().build().map_err(|cause| {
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
    ctrlc::set_handler(move || drop(proxy.send_event(Interrupted)))
        .map_err(|cause| Error::Machine(format!("cannot listen for Ctrl-C: {cause}")))?;

    let mut shell = Shell { launch: Some(launch), app: None, failure: None };
    let ended = event_loop.run_app(&mut shell).map_err(|cause| Error::Machine(format!("the display failed: {cause}")));
    // Edits are saved however the loop ended.
    let closed = shell.app.map(App::close).transpose()?;
    shell.failure.map_or(ended, Err)?;
    Ok(closed.flatten())
}

/// Ctrl-C or SIGTERM.
struct Interrupted;

/// Holds the app, which cannot be made until the event loop runs.
struct Shell {
    launch: Option<Launch>,
    app: Option<App>,
    failure: Option<Error>,
}

impl Shell {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if let Err(error) = result {
            self.failure = Some(error);
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<Interrupted> for Shell {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(launch) = self.launch.take() {
            let started = App::new(event_loop, launch).map(|app| self.app = Some(app));
            self.stop_on_error(event_loop, started);
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, _: Interrupted) {
        event_loop.exit();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let handled = self.app.as_mut().map_or(Ok(()), |app| app.handle(&event));
        self.stop_on_error(event_loop, handled);
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(app), DeviceEvent::MouseMotion { delta }) = (&mut self.app, event) {
            app.input.raw_motion(delta.into());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(app) = &mut self.app {
            app.between_frames(event_loop);
        }
    }
}
