//! Worlds made by formula: endless terrain, and the test shapes that meshers are counted on.

mod noise;
mod shapes;
mod terrain;

pub use shapes::Shape;
pub use terrain::{OPENING_VIEW, Terrain};
