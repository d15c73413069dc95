//! A picture's options, posing the camera, and taking the picture. The commands, suites and the window
//! all come here for them.

mod describe;
mod options;
mod pose;
mod shot;
mod step;

pub use describe::describe_view;
pub use options::{CameraOptions, DrawOptions, ShotOptions, Stage, as_argument, parse_list};
pub use pose::pose;
pub use shot::{ShotFigures, take_shot};
pub use step::Step;
