//! A world from above, with no GPU. The command and the window both put it together from squares.
//!
//! ```text
//! columns or chunks ─► sounding ─► points ─► relief ─► square ─► sheet, or the window's pages
//!                                                  cache ─┘  └─► visits ─► places
//! ```

mod columns;
mod coordinates;
mod places;
mod sheet;
mod sounding;
mod square;
mod surveyor;

pub use coordinates::Typed;
pub use places::{Kind, Place, busiest, landmarks};
pub use sheet::{Legend, MAX_SCALE, Map, draw};
pub use square::{SIDE, Square, Visit};
pub use surveyor::Surveyor;
