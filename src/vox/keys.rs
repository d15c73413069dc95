//! Values that change from one frame of an animation to another.

use std::collections::BTreeMap;

/// At most one value for each frame.
pub struct Keys<T>(BTreeMap<u32, (i64, T)>);

impl<T> Default for Keys<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Copy> Keys<T> {
    /// A key before frame 0 counts as at it. Of keys at one frame, the earliest stated wins, and then the first.
    pub fn add(&mut self, stated: i64, value: T) {
        let frame = stated.clamp(0, i64::from(u32::MAX - 1)) as u32;
        let kept = self.0.entry(frame).or_insert((stated, value));
        if stated < kept.0 {
            *kept = (stated, value);
        }
    }

    /// The latest key at or before a frame, or else the first.
    pub fn at(&self, frame: u32) -> Option<T> {
        self.0.range(..=frame).next_back().or(self.0.first_key_value()).map(|(_, &(_, value))| value)
    }

    /// In the order of their frames.
    pub fn iter(&self) -> impl Iterator<Item = (u32, T)> {
        self.0.iter().map(|(&frame, &(_, value))| (frame, value))
    }

    /// The frames up to the last key. With a single key nothing ever changes.
    pub fn frames(&self) -> u32 {
        self.0.last_key_value().filter(|_| self.0.len() > 1).map_or(1, |(last, _)| last + 1)
    }
}
