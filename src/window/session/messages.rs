//! Messages that show in the window for a while, and go to the terminal too.

use std::path::{Path, is_separator};
use std::time::{Duration, Instant};

use egui::{Align2, Color32, Painter, RichText, Ui};

use crate::hud::{self, DIM, MARGIN, TEXT, WARNING};

/// In letters. The terminal and the panel have all of a longer one.
const LONGEST: usize = 150;
const MOST_KEPT: usize = 50;

pub type Line = (String, Color32);

struct Message {
    text: String,
    /// As it is shown over the picture.
    short: String,
    colour: Color32,
    until: Instant,
}

#[derive(Default)]
pub struct Messages {
    showing: Vec<Message>,
    /// All but passing remarks, with the newest last.
    log: Vec<Line>,
}

impl Messages {
    /// A passing remark, for the window alone.
    pub fn hint(&mut self, text: impl ToString) {
        self.show(text.to_string(), TEXT, 2);
    }

    pub fn tell(&mut self, text: impl ToString) {
        crate::note!("{}", text.to_string());
        self.record(text.to_string(), TEXT, 5);
    }

    /// News that asks for an answer, and so stays longer.
    pub fn offer(&mut self, text: String) {
        crate::note!("{text}");
        self.record(text, TEXT, 20);
    }

    pub fn warn(&mut self, text: impl ToString) {
        crate::note!("warning: {}", text.to_string());
        self.record(text.to_string(), WARNING, 10);
    }

    /// Takes down the messages that hold a phrase.
    pub fn withdraw(&mut self, phrase: &str) {
        self.showing.retain(|message| !message.text.contains(phrase));
    }

    /// For when they are of a scene that has gone.
    pub fn withdraw_all(&mut self) {
        self.showing.clear();
    }

    fn record(&mut self, text: String, colour: Color32, seconds: u64) {
        self.log.drain(..self.log.len().saturating_sub(MOST_KEPT - 1));
        self.log.push((text.clone(), colour));
        self.show(text, colour, seconds);
    }

    fn show(&mut self, text: String, colour: Color32, seconds: u64) {
        let until = Instant::now() + Duration::from_secs(seconds);
        self.showing.retain(|message| message.text != text && message.until > Instant::now());
        self.showing.push(Message { short: shortened(&text), text, colour, until });
    }

    /// Those to show now: the newest warning, and the newest of the others.
    pub fn lines(&self) -> impl Iterator<Item = Line> {
        let mut warnings = self.current().filter(|message| message.colour == WARNING);
        let warning = warnings.next().map(|newest| match warnings.count() {
            0 => (newest.short.clone(), WARNING),
            more => (format!("{} ({more} more: E, Files, Messages)", newest.short), WARNING),
        });
        let other = self.current().find(|message| message.colour != WARNING);
        other.map(|message| (message.short.clone(), message.colour)).into_iter().chain(warning)
    }

    /// In full, the newest first.
    pub fn list(&self, ui: &mut Ui) {
        for (text, colour) in self.log.iter().rev() {
            ui.label(RichText::new(text).color(if *colour == WARNING { WARNING } else { DIM }));
        }
    }

    pub fn next_expiry(&self) -> Option<Instant> {
        self.current().map(|message| message.until).min()
    }

    fn current(&self) -> impl Iterator<Item = &Message> {
        self.showing.iter().rev().filter(|message| message.until > Instant::now())
    }
}

/// With each file by its name alone, and cut short if it is still long. A path may have spaces in it, so it is known
/// by its folder being there.
pub fn shortened(text: &str) -> String {
    let (mut short, mut rest) = (String::new(), text);
    while !rest.is_empty() && short.chars().count() <= LONGEST {
        let word = rest.find(' ').map_or(rest.len(), |space| space + 1);
        let folders =
            rest.match_indices(is_separator).map(|(at, _)| at + 1).take_while(|&end| Path::new(&rest[..end]).is_dir());
        match folders.last().filter(|&end| end > 1 && rest[..word].contains(is_separator)) {
            Some(end) => rest = &rest[end..],
            None => (short, rest) = (short + &rest[..word], &rest[word..]),
        }
    }
    if short.chars().count() <= LONGEST { short } else { short.chars().take(LONGEST).collect::<String>() + "…" }
}

/// Stacks them up from the bottom of the painter's room.
pub fn paint_lines(painter: &Painter, lines: &[Line]) {
    let mut at = painter.clip_rect().center_bottom();
    for (text, colour) in lines {
        at.y = hud::label(painter, at, Align2::CENTER_BOTTOM, text, *colour).min.y - MARGIN / 2.0;
    }
}
