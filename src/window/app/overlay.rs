//! Gathers what the parts have to show into one pass of egui.

use super::App;
use crate::hud::{self, Figures, TEXT, WARNING};
use crate::render::Target;
use crate::window::command::Command;
use crate::window::interface::{Content, Subjects, hint_for};
use crate::window::session::{Line, Session, shortened};

impl App {
    pub(super) fn draw_overlay(&mut self, target: &Target) {
        let content = self.content();
        if self.interface.kept.needs_layout(&content) {
            self.lay_out_overlay(content);
        }
        let (context, engine) = (self.screen.display.egui.egui_ctx(), &mut self.session.engine);
        let mut outlines = Vec::new();
        if self.interface.shows_hand() && !self.map.is_open() {
            outlines = hud::outlines(context.content_rect(), engine);
            let found = self.interface.panel.inside.list.found();
            if !found.is_empty() {
                outlines.extend(hud::highlight(context.content_rect(), engine, found));
            }
        }
        engine.draw_overlay(self.interface.kept.with_outlines(context, outlines), target);
    }

    fn lay_out_overlay(&mut self, content: Content) {
        let Self { screen, session, preferences, files, interface, map, closing, input, .. } = self;
        let (context, raw_input) = screen.display.begin_overlay();
        let (mut commands, shows_hand) = (Vec::new(), interface.shows_hand());
        let output = context.run_pass(raw_input, |context| {
            if map.is_open() {
                commands.extend(map.show(context, session.editor(), &content.lines));
                return closing.show(context, session);
            }
            interface.paint_hud(context, &session.engine, &screen.frame_times, &content);
            commands.extend(interface.menu(context, !input.is_grabbed));
            // The question before closing needs the keyboard to itself.
            files.asking.prompt.take_if(|_| closing.is_asking());
            commands.extend(files.show(context, session, !input.is_grabbed).map(Command::File));
            closing.show(context, session);
            commands.extend(interface.panel.show(context, Subjects { session, preferences, files }, shows_hand));
        });
        // What a button does shows in the next layout.
        let requests = interface.kept.keep(&context, output, commands.is_empty().then_some(content));
        for command in commands {
            self.obey(command);
        }
        self.screen.display.end_overlay(requests, self.input.is_grabbed);
    }

    pub(super) fn content(&self) -> Content {
        Content {
            size: self.screen.display.size(),
            is_idle: self.screen.frame_times.is_idle,
            hint: match self.session.tracing {
                Some(_) => "Left click: focus · E: the panel, whose View tab renders to a file".into(),
                None => hint_for(self.session.editor(), self.input.is_grabbed),
            },
            caption: hud::caption(self.session.editor()),
            aimed_at: hud::aimed_at(self.session.editor()).map(|(title, _)| title),
            refusal: self.session.editor().preview().refusal.clone(),
            lines: self.lines(),
        }
    }

    /// What is going on, and then the messages.
    fn lines(&self) -> Vec<Line> {
        let mut lines: Vec<_> = self
            .files
            .activities()
            .chain(self.preferences.game.activity())
            .map(|activity| (format!("{activity}…"), TEXT))
            .collect();
        if let Some(trouble) = self.session.autosave.trouble() {
            let text = format!("Not saved: {}. Still trying", shortened(&trouble.to_string()));
            lines.push((text, WARNING));
        }
        let Session { playback, tracing, photograph, engine, .. } = &self.session;
        let loading = (engine.progress() < 0.85).then(|| format!("Loading {:.0}%", engine.progress() * 100.0));
        let statuses = [
            playback.status(engine.scene()),
            tracing.as_ref().map(|tracing| tracing.status()),
            photograph.as_ref().map(|photograph| photograph.status()),
            self.interface.panel.status(&engine.editor),
            loading,
        ];
        let shows_statuses = self.interface.figures != Figures::None && !self.map.is_open();
        lines.extend(statuses.into_iter().flatten().filter(|_| shows_statuses).map(|status| (status, TEXT)));
        lines.extend(self.session.messages.lines());
        lines
    }
}
