//! The running window: one frame after another, and what happens between them.

use std::time::{Duration, Instant};

use egui::{Align2, Vec2};
use winit::event::{ElementState, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};

use super::closing::Closing;
use super::display::Display;
use super::files::Files;
use super::game::Game;
use super::help::Page;
use super::input::Input;
use super::messages::{Messages, WARNING};
use super::mouse::Mouse;
use super::outage::Outage;
use super::panel::Panel;
use super::playback::Playback;
use super::tracing::Tracing;
use super::{Launch, Settings, hint, suited_to};
use crate::capture::DrawOptions;
use crate::engine::{Autosave, Engine, Flight, FlightReport, Options, Scene};
use crate::error::{Error, Result};
use crate::hud::{self, DIM, FrameTimes, MARGIN, TEXT};
use crate::mesh::Method;
use crate::pipeline::default_workers;
use crate::render::{Look, Overlay, Target};

/// How often to look again while there is nothing to draw on, as when minimised.
const IDLE_POLL: Duration = Duration::from_millis(100);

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
    stored_settings: Settings,
    /// What `settings` were when they were last stored.
    settings_when_stored: Settings,
    draw_options: DrawOptions,
    flight: Option<Flight>,
    frame_times: FrameTimes,
    opened: Instant,
    last_frame: Instant,
    /// The last attempt found nothing to draw on.
    is_hidden: bool,
    outage: Outage,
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
            opened: Instant::now(),
            last_frame: Instant::now(),
            is_hidden: false,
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
        if self.flight.is_none() {
            self.tend_files();
            self.keep_playing();
            self.offer_game();
            self.store_settings();
        }
        self.pass_on_notices();
        if self.try_closing() || self.flight.as_ref().is_some_and(Flight::is_over) {
            return event_loop.exit();
        }
        event_loop.set_control_flow(ControlFlow::wait_duration(IDLE_POLL));
        if !self.is_hidden || self.last_frame.elapsed() >= IDLE_POLL {
            self.display.window.request_redraw();
        }
    }

    /// Returns the report if it was a benchmark, which saves nothing.
    pub fn close(mut self) -> Result<Option<FlightReport>> {
        match &self.flight {
            Some(flight) => Ok(Some(flight.report(&self.engine))),
            None => self.finish().map(|()| None),
        }
    }

    fn frame(&mut self) -> Result<()> {
        let elapsed = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed();
        let frame = match self.display.acquire(self.settings.vsync) {
            Ok(frame) => frame,
            Err(error) => return self.reconnect(error),
        };
        self.is_hidden = frame.is_none();
        let Some(frame) = frame else { return Ok(()) };
        self.frame_times.push(elapsed);

        let began = Instant::now();
        match &mut self.flight {
            Some(flight) => flight.begin_frame(&mut self.engine),
            // After a stall, the camera should not leap.
            None => self.take_input(elapsed.as_secs_f64().min(0.25)),
        }
        self.apply_settings();
        // A lost device is reported once, when the next frame finds it so.
        if let Some(error) = self.engine.update().err().filter(|_| self.engine.gpu().check().is_ok()) {
            self.messages.warn(error);
        }
        self.draw(&frame.target);
        let overlay = self.lay_out_overlay();
        self.engine.draw_overlay(overlay, &frame.target);
        let main_thread = began.elapsed();
        self.display.present(frame);

        if let Some(flight) = &mut self.flight {
            self.engine.gpu().finish()?;
            flight.end_frame(&self.engine, main_thread);
        }
        if self.engine.gpu().check().is_ok() {
            self.outage = Outage::default();
        }
        Ok(())
    }

    fn draw(&mut self, target: &Target) {
        match self.tracing.as_mut().map(|tracing| tracing.draw(&mut self.engine, target)) {
            Some(Ok(true)) => return,
            Some(Err(error)) => {
                self.messages.warn(error);
                self.tracing = None;
            }
            Some(Ok(false)) | None => {}
        }
        self.engine.draw(target);
    }

    /// Recovers from a lost surface or device. Saving goes on meanwhile, and so do the keys.
    fn reconnect(&mut self, error: Error) -> Result<()> {
        self.is_hidden = true;
        // Half of a benchmark on each of two devices would measure nothing.
        if self.flight.is_some() {
            return Err(error);
        }
        self.take_input(0.0);
        if self.outage.is_new() {
            self.messages.warn(format!("{error}. Starting it again"));
        }
        if !self.outage.take_turn() {
            return Ok(());
        }
        let gpu = self.display.reconnect();
        if self.outage.is_hopeless() {
            return Err(gpu.err().unwrap_or(error));
        }
        if let Ok(gpu) = gpu {
            self.engine.replace_gpu(gpu);
        }
        Ok(())
    }

    pub(super) fn pass_on_notices(&mut self) {
        for notice in self.engine.take_notices() {
            self.messages.warn(notice);
        }
    }

    fn apply_settings(&mut self) {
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
                // Wrapped, since an f32 of many hours is too coarse to animate with.
                seconds: (self.opened.elapsed().as_secs_f64() % 7200.0) as f32,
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

    fn lay_out_overlay(&mut self) -> Overlay {
        let (context, input) = self.display.begin_overlay();
        let mut commands = Vec::new();
        let output = context.run_pass(input, |context| {
            self.paint_hud(context);
            self.show_file_windows(context);
            self.ask_before_closing(context);
            commands.extend(self.show_controls(context));
        });
        commands.into_iter().for_each(|command| self.obey(command));
        self.display.end_overlay(output, self.input.is_grabbed)
    }

    fn paint_hud(&self, context: &egui::Context) {
        let (painter, screen) = (hud::painter(context), context.content_rect());
        let mut room = screen;
        room.max -= Vec2::new(self.width_of_controls(), MARGIN);
        if let Some(page) = self.help {
            page.paint(&painter, screen);
        } else if self.shows_hud {
            let hint = hint::of(&self.engine, self.input.is_grabbed);
            room.max.y = hud::paint(context, &self.engine, Some(&self.frame_times), Some(&hint)) - MARGIN;
            hud::label(&painter, screen.right_top() + Vec2::new(-MARGIN, MARGIN), Align2::RIGHT_TOP, "F1: help", DIM);
        }
        let mut lasting: Vec<_> = self.files.activities().map(|activity| (format!("{activity}…"), TEXT)).collect();
        lasting.extend(self.autosave.trouble().map(|trouble| {
            (
                format!("Not saved: {trouble}. Edits are kept in memory, and saving is tried again every second."),
                WARNING,
            )
        }));
        lasting.extend(self.playback_status().map(|status| (status, TEXT)));
        lasting.extend(self.tracing.as_ref().filter(|_| self.shows_hud).map(|tracing| (tracing.status(), TEXT)));
        if self.shows_hud && self.engine.progress() < 0.85 {
            lasting.push((format!("Loading {:.0}%", self.engine.progress() * 100.0), TEXT));
        }
        self.messages.paint(context, room, &lasting);
    }
}
