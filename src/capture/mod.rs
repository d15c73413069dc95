//! A picture's options, posing the camera, and taking the picture. The commands, suites and the window
//! all come here for them.

mod backdrop;
mod describe;
mod elevations;
mod framing;
mod options;
mod outline;
mod pose;
mod render;
mod shot;
mod step;

pub use backdrop::ground_for;
pub use describe::describe_view;
pub use elevations::front_of;
pub use options::{CameraOptions, DrawOptions, Ground, ShotOptions, Stage, as_argument, parse_list, parse_region};
pub use pose::pose;
pub use render::{Studio, expose};
pub use shot::{ShotFigures, take_shot};
pub use step::Step;
