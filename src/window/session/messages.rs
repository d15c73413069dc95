//! Messages that show in the window for a while, and go to the terminal too.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, Rect};

use crate::hud::{self, MARGIN, TEXT, WARNING};

const MOST_SHOWN: usize = 4;

pub type Line = (String, Color32);

struct Message {
    text: String,
    colour: Color32,
    until: Instant,
}

#[derive(Default)]
pub struct Messages(Vec<Message>);

impl Messages {
    /// A passing remark, for the window alone.
    pub fn hint(&mut self, text: impl ToString) {
        self.show(text.to_string(), TEXT, 2);
    }

    pub fn tell(&mut self, text: impl ToString) {
        crate::note!("{}", text.to_string());
        self.show(text.to_string(), TEXT, 6);
    }

    /// News that asks for an answer, and so stays longer.
    pub fn offer(&mut self, text: String) {
        crate::note!("{text}");
        self.show(text, TEXT, 20);
    }

    pub fn warn(&mut self, text: impl ToString) {
        crate::note!("warning: {}", text.to_string());
        self.show(text.to_string(), WARNING, 12);
    }

    /// Takes down the messages that hold a phrase.
    pub fn withdraw(&mut self, phrase: &str) {
        self.0.retain(|message| !message.text.contains(phrase));
    }

    fn show(&mut self, text: String, colour: Color32, seconds: u64) {
        self.0.retain(|message| message.text != text && message.until > Instant::now());
        self.0.push(Message { text, colour, until: Instant::now() + Duration::from_secs(seconds) });
    }

    /// Those to show now, the newest first.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        self.current().take(MOST_SHOWN).map(|message| (message.text.clone(), message.colour))
    }

    pub fn next_expiry(&self) -> Option<Instant> {
        self.current().map(|message| message.until).min()
    }

    fn current(&self) -> impl Iterator<Item = &Message> {
        self.0.iter().rev().filter(|message| message.until > Instant::now())
    }
}

/// Stacks them up from the bottom of `room`.
pub fn paint_lines(context: &egui::Context, room: Rect, lines: &[Line]) {
    let (painter, mut at) = (hud::painter(context).with_clip_rect(room), room.center_bottom());
    for (text, colour) in lines {
        at.y = hud::label(&painter, at, Align2::CENTER_BOTTOM, text, *colour).min.y - MARGIN / 2.0;
    }
}
