//! The running window: what it holds, and where its events go.

use std::time::Instant;

use winit::event::{ElementState, WindowEvent};
use winit::event_loop::ActiveEventLoop;

use super::closing::Closing;
use super::display::Display;
use super::files::Files;
use super::game::Game;
use super::help::Page;
use super::input::Input;
use super::messages::Messages;
use super::mouse::Mouse;
use super::outage::Outage;
use super::overlay::KeptOverlay;
use super::pace::Pace;
use super::panel::Panel;
use super::playback::Playback;
use super::tracing::Tracing;
use super::{Launch, Settings, suited_to};
use crate::capture::DrawOptions;
use crate::engine::{Autosave, Engine, Flight, FlightReport, Options};
use crate::error::Result;
use crate::hud::FrameTimes;
use crate::mesh::Method;
use crate::pipeline::default_workers;
use crate::render::Look;
use crate::scene::Scene;

pub struct App {
    pub(super) engine: Engine,
    pub(super) display: Display,
    pub(super) input: Input,
    pub(super) mouse: Mouse,
    /// The mouse was held until the panel or the orbit needed the cursor.
    pub(super) has_lent_cursor: bool,
    pub(super) autosave: Autosave,
    pub(super) files: Files,
    pub(super) game: Game,
    pub(super) messages: Messages,
    pub(super) panel: Panel,
    /// In force: the stored ones under the command line's options.
    pub(super) settings: Settings,
    pub(super) help: Option<Page>,
    pub(super) shows_hud: bool,
    pub(super) closing: Closing,
    pub(super) playback: Playback,
    pub(super) tracing: Option<Tracing>,
    /// Ctrl-S was pressed, and the save is not on disk yet.
    pub(super) awaits_save: bool,
    pub(super) flight: Option<Flight>,
    pub(super) frame_times: FrameTimes,
    pub(super) pace: Pace,
    pub(super) overlay: KeptOverlay,
    /// When the last try at a frame was, if it found nothing to draw on.
    pub(super) failed_frame: Option<Instant>,
    pub(super) outage: Outage,
    stored_settings: Settings,
    /// What `settings` were when they were last stored.
    settings_when_stored: Settings,
    draw_options: DrawOptions,
}

pub(super) fn title(scene: &Scene) -> String {
    format!("Quadrel - {}", scene.source.name())
}

impl App {
    pub fn new(event_loop: &ActiveEventLoop, launch: Launch) -> Result<Self> {
        let (display, gpu) = Display::open(event_loop, &title(&launch.scene), launch.draw.size)?;
        let Launch { scene, autosave, draw, camera, flight_frames } = launch;
        let mut messages = Messages::default();
        let stored = match flight_frames {
            Some(_) => Settings { vsync: false, ..Settings::default() },
            None => Settings::read(&Settings::path()).unwrap_or_else(|error| {
                messages.warn(format!("{error}. Using the default settings"));
                Settings::default()
            }),
        };
        let settings = Settings {
            view: draw.view.unwrap_or(stored.view),
            mesher: draw.mesher.unwrap_or(stored.mesher),
            merge_by: draw.merge_by.unwrap_or(stored.merge_by),
            quality: draw.quality.or(stored.quality),
            distance: draw.distance.or(stored.distance),
            fov: camera.fov.unwrap_or(stored.fov),
            ..stored.clone()
        };

        let mut engine = Engine::new(gpu, default_workers());
        engine.options = draw.over(Options::default());
        engine.camera.fov = settings.fov;
        let own_target = scene.place_camera(&mut engine.camera, display.aspect());
        if camera.eye.is_some() || camera.target.is_some() {
            engine.camera.eye = camera.eye.unwrap_or(engine.camera.eye);
            engine.camera.look_at(camera.target.unwrap_or(own_target));
        }
        let mut files = Files::default();
        files.watch(&scene);
        engine.open(scene);

        let mut app = Self {
            engine,
            display,
            input: Input::default(),
            mouse: Mouse::default(),
            has_lent_cursor: false,
            autosave,
            files,
            game: Game::default(),
            messages,
            panel: Panel::default(),
            settings_when_stored: settings.clone(),
            settings,
            help: None,
            shows_hud: true,
            closing: Closing::No,
            playback: Playback::default(),
            tracing: None,
            awaits_save: false,
            stored_settings: stored,
            draw_options: draw,
            flight: None,
            frame_times: FrameTimes::default(),
            pace: Pace::new(),
            overlay: KeptOverlay::default(),
            failed_frame: None,
            outage: Outage::default(),
        };
        app.apply_settings();
        if let Some(frames) = flight_frames {
            let flight = Flight::prepare(&mut app.engine, frames, app.display.aspect())?;
            app.frame()?;
            app.flight = Some(flight);
        }
        Ok(app)
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        self.display.follow(event);
        // With the panel shut, no key may go to a button of the toolbar.
        let is_asking = self.is_asking() || self.files.is_asking();
        let is_for_panel = match event {
            WindowEvent::KeyboardInput { .. } => self.panel.is_open || is_asking,
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } | WindowEvent::MouseWheel { .. } => {
                !self.input.is_grabbed
            }
            _ => true,
        };
        // Esc closes only the colour picker, if that is open.
        let is_taken = is_for_panel && (self.display.has_popup() | self.display.offer(event));
        // Steering sends events all the time, and none that the HUD would answer.
        let is_steering = match event {
            WindowEvent::KeyboardInput { event, .. } => event.repeat && !is_for_panel,
            WindowEvent::CursorMoved { .. } | WindowEvent::AxisMotion { .. } => self.input.is_grabbed,
            _ => false,
        };
        if !is_steering && *event != WindowEvent::RedrawRequested {
            self.overlay.outdate();
        }
        match event {
            WindowEvent::RedrawRequested if !matches!(self.closing, Closing::Done(_)) => return self.frame(),
            WindowEvent::CloseRequested => self.ask_to_close(),
            _ if self.flight.is_some() => {}
            WindowEvent::Focused(false) => {
                self.grab(false);
                self.input.release_all();
            }
            _ if is_asking && !matches!(event, WindowEvent::ModifiersChanged(_)) => {}
            WindowEvent::DroppedFile(path) => self.open_file(path.clone(), None),
            _ => self.input.event(event, is_taken),
        }
        Ok(())
    }

    /// Runs even while no frames are drawn, so that saving never depends on them.
    pub fn between_frames(&mut self, event_loop: &ActiveEventLoop) {
        let is_hidden = self.flight.is_none() && self.display.is_hidden();
        if self.flight.is_none() {
            self.tend_files();
            if is_hidden {
                // A hidden window may still have the keyboard.
                self.take_input(0.0);
            } else {
                self.keep_playing();
            }
            self.offer_game();
            self.store_settings();
        }
        self.pass_on_notices();
        if self.try_closing() || self.flight.as_ref().is_some_and(Flight::is_over) {
            return event_loop.exit();
        }
        self.draw_or_sleep(event_loop, is_hidden);
    }

    /// Returns the report if it was a benchmark, which saves nothing.
    pub fn close(mut self) -> Result<Option<FlightReport>> {
        match &self.flight {
            Some(flight) => Ok(Some(flight.report(&self.engine))),
            None => self.finish().map(|()| None),
        }
    }

    pub(super) fn pass_on_notices(&mut self) {
        for notice in self.engine.take_notices() {
            self.messages.warn(notice);
        }
    }

    pub(super) fn apply_settings(&mut self) {
        let Self { engine, settings, .. } = self;
        let suited = suited_to(engine.gpu(), settings.quality, engine.scene().world.is_endless());
        engine.camera.fov = settings.fov;
        engine.options = Options {
            method: Method { mesher: settings.mesher, merge_by: settings.merge_by },
            // The stored distance is for endless worlds; only the command line cuts a model short.
            distance: suited
                .distance
                .map(|suitable| settings.distance.unwrap_or(suitable))
                .or(self.draw_options.distance),
            look: Look {
                view: settings.view,
                quality: suited.look.quality,
                pixel_limit: suited.look.pixel_limit,
                seconds: self.pace.seconds(),
                ..engine.options.look.clone()
            },
            mesh_memory: engine.options.mesh_memory,
            assists: self.flight.is_none(),
            ..suited
        };
    }

    pub(super) fn store_settings(&mut self) {
        // Not while a slider is still being dragged.
        if self.settings == self.settings_when_stored
            || (self.display.egui.egui_ctx().input(|input| input.pointer.any_down()) && self.panel.is_open)
        {
            return;
        }
        self.stored_settings.adopt(&self.settings_when_stored, &self.settings);
        self.settings_when_stored = self.settings.clone();
        if let Err(error) = self.stored_settings.write(&Settings::path()) {
            self.messages.warn(error);
        }
    }
}
