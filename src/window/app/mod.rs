//! The running window: its parts, and which of them each event goes to.

mod commands;
mod frame;
mod overlay;

use std::time::Instant;

use glam::DVec2;
use winit::event::{ElementState, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::KeyCode;

use super::closing::Closing;
use super::controls::{Input, Mouse};
use super::files::Files;
use super::interface::Interface;
use super::map::MapView;
use super::preferences::{Preferences, Settings};
use super::screen::{Display, Screen};
use super::session::{Messages, Session, title};
use crate::capture::{CameraOptions, DrawOptions};
use crate::editor::Autosave;
use crate::engine::{Engine, Flight, FlightReport, Options};
use crate::error::Result;
use crate::panics;
use crate::pipeline::default_workers;
use crate::scene::{Scene, Source};

const WELCOME: &str = "Press Ctrl-O to open a Minecraft world, a schematic or a .vox file, or drop one here";

/// What a window opens with.
pub struct Launch {
    pub scene: Scene,
    pub autosave: Autosave,
    pub draw: DrawOptions,
    pub camera: CameraOptions,
    /// No world was named, so the user may not know how to open one.
    pub is_first_screen: bool,
    /// Flies this many frames of the benchmark in place of taking input, and saves nothing.
    pub flight_frames: Option<u32>,
}

pub struct App {
    session: Session,
    screen: Screen,
    input: Input,
    mouse: Mouse,
    files: Files,
    interface: Interface,
    map: MapView,
    preferences: Preferences,
    closing: Closing,
    flight: Option<Flight>,
}

impl App {
    pub fn new(event_loop: &ActiveEventLoop, launch: Launch) -> Result<Self> {
        let (display, gpu) = Display::open(event_loop, &title(&launch.scene), launch.draw.size)?;
        let Launch { scene, autosave, draw, camera, is_first_screen, flight_frames } = launch;
        let mut messages = Messages::default();
        let stored = match flight_frames {
            Some(_) => Settings { vsync: false, ..Settings::default() },
            None => Settings::read(&Settings::path()).unwrap_or_else(|error| {
                messages.warn(format!("{error}. Using the default settings"));
                Settings::default()
            }),
        };
        let preferences = Preferences::new(stored, &draw, &camera);
        let mut files = Files::default();
        files.watch(&scene);

        let mut engine = Engine::new(gpu, default_workers());
        engine.options = draw.over(Options::default());
        engine.editor.assists = flight_frames.is_none();
        engine.open(scene);
        preferences.apply(&mut engine, 0.0);
        engine.cut_to(draw.region);
        let mut session = Session::new(engine, autosave, messages);
        if flight_frames.is_none() {
            session.take_first_view(display.aspect(), &camera);
        }
        if is_first_screen {
            session.messages.offer(WELCOME.into());
        }
        let mut app = Self {
            session,
            screen: Screen::new(display),
            input: Input::default(),
            mouse: Mouse::default(),
            files,
            interface: Interface::default(),
            map: MapView::default(),
            preferences,
            closing: Closing::No,
            flight: None,
        };
        if let Some(frames) = flight_frames {
            let flight = Flight::prepare(&mut app.session.engine, frames, app.screen.display.aspect())?;
            app.frame()?;
            app.flight = Some(flight);
        }
        Ok(app)
    }

    pub fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        self.screen.display.follow(event);
        // Tab is the map's key. egui would give a button the focus for it, and that button would take all keys.
        let is_tab = matches!(event, WindowEvent::KeyboardInput { event, .. } if event.physical_key == KeyCode::Tab);
        let is_asking =
            self.closing.is_asking() || self.files.asking.prompt.is_some() || (self.map.is_open() && !is_tab);
        let is_for_panel = match event {
            // With the panel shut, no key may go to a button of the toolbar.
            WindowEvent::KeyboardInput { .. } => (self.interface.panel.is_open && !is_tab) || is_asking,
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } | WindowEvent::MouseWheel { .. } => {
                !self.input.is_grabbed
            }
            _ => true,
        };
        // Esc closes only the colour picker, if that is open.
        let is_taken = is_for_panel && (self.screen.display.has_popup() | self.screen.display.offer(event));
        // Steering sends events all the time, and none that the HUD would answer.
        let is_steering = match event {
            WindowEvent::KeyboardInput { event, .. } => event.repeat && !is_for_panel,
            WindowEvent::CursorMoved { .. } | WindowEvent::AxisMotion { .. } => self.input.is_grabbed,
            _ => false,
        };
        if !is_steering && *event != WindowEvent::RedrawRequested {
            self.interface.kept.outdate();
        }
        match event {
            WindowEvent::RedrawRequested if !matches!(self.closing, Closing::Done(_)) => return self.frame(),
            WindowEvent::CloseRequested => self.closing.ask(),
            _ if self.flight.is_some() => {}
            WindowEvent::Focused(false) => self.let_go(),
            _ if is_asking && !matches!(event, WindowEvent::ModifiersChanged(_)) => {}
            WindowEvent::DroppedFile(path) => {
                self.files.work.open_world(&mut self.session, Source::File(path.clone()), None);
            }
            _ => self.input.event(event, is_taken),
        }
        Ok(())
    }

    pub fn raw_motion(&mut self, delta: DVec2) {
        self.input.raw_motion(delta);
    }

    /// Runs even while no frames are drawn, so that saving never depends on them.
    pub fn between_frames(&mut self, event_loop: &ActiveEventLoop) {
        let is_hidden = self.flight.is_none() && self.screen.display.is_hidden();
        if self.flight.is_none() {
            self.files.keep_up(&mut self.session, &self.screen.display);
            if is_hidden {
                // A hidden window may still have the keyboard.
                self.take_input(0.0);
            } else {
                self.session.animate(None);
            }
            if self.preferences.game.keep_up(&mut self.preferences.settings, &mut self.session) {
                self.files.watch(self.session.scene());
            }
            // Not while a slider is still being dragged.
            if !(self.interface.panel.is_open
                && self.screen.display.egui.egui_ctx().input(|input| input.pointer.any_down()))
            {
                self.preferences.store().unwrap_or_else(|error| self.session.messages.warn(error));
            }
        }
        self.session.pass_on_notices();
        if matches!(self.closing, Closing::Asked) {
            // A click just before the end is an edit too.
            self.take_input(0.0);
            self.closing.save_or_ask(&mut self.session);
            self.files.asking.needs_cursor |= self.closing.is_asking();
        }
        if std::mem::take(&mut self.files.asking.needs_cursor) {
            self.let_go();
        }
        if matches!(self.closing, Closing::Done(_)) || self.flight.as_ref().is_some_and(Flight::is_over) {
            return event_loop.exit();
        }
        let is_due = self.screen.pace.is_idle() && (self.is_busy() || !self.interface.kept.shows(&self.content()));
        let due = [is_due.then(Instant::now), self.interface.kept.repaint_at, self.session.messages.next_expiry()];
        let has_tasks = self.files.work.tasks.activities().next().is_some() || self.session.photograph.is_some();
        self.screen.draw_or_sleep(event_loop, is_hidden, due.into_iter().flatten().min(), has_tasks);
    }

    /// Whether something is under way that takes frames to show.
    fn is_busy(&self) -> bool {
        self.flight.is_some() || self.input.is_active() || self.mouse.is_held() || self.session.is_busy()
    }

    /// Finishes the save and any exports, however the loop came to end. A benchmark saves nothing, and gives its
    /// report.
    pub fn close(mut self) -> Result<Option<FlightReport>> {
        if let Some(flight) = &self.flight {
            return Ok(Some(flight.report(&self.session.engine)));
        }
        let saved = match std::mem::take(&mut self.closing) {
            Closing::Done(result) => result,
            _ => {
                // If the loop ended in a panic, this may panic again, and the save must still follow.
                let _ = panics::catch(|| self.take_input(0.0));
                self.session.close_save().and_then(|rescue| rescue.map_or(Ok(()), Err))
            }
        };
        self.preferences.store().unwrap_or_else(|error| self.session.messages.warn(error));
        self.files.work.finish_exports(&mut self.session);
        saved.map(|()| None)
    }
}
