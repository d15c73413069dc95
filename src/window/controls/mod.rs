//! From keys and the mouse to commands and actions.

mod bindings;
mod input;
mod mouse;

pub use bindings::SHAPES_OF_B;
pub use input::Input;
pub use mouse::{Mouse, MouseUse};
