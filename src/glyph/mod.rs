//! Drawing characters and labels with the user's fonts, and comparing what is drawn. No font is bundled.

mod fonts;
mod likeness;
mod outline;
mod picture;
mod shaping;

pub use fonts::{FontSource, Fonts};
pub use likeness::{ADVICE, Neighbour, Shapes};
pub use outline::{Bounds, Outline};
pub use picture::{Ink, Picture, column_of};
pub use shaping::Pen;

#[cfg(test)]
mod tests;
