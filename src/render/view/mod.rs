//! What a frame is to look like: the lens, the light and the options.

pub(super) mod atmosphere;
pub(super) mod frame;
pub(super) mod lens;
pub(super) mod look;
pub(super) mod optics;
pub(super) mod time_of_day;
