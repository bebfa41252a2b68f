//! A model as blocks that share no item, and the rows that link them.
//!
//! It is a relaxation: for each tolerated point of the model it has a point that costs no more. Every step of the detection
//! keeps that, and none needs to keep more, since each solution is checked against the model itself.

mod detection;
mod domains;
mod gates;
mod grid;
mod item;
mod line;
mod parts;
mod total;

pub use detection::{Obstacle, decompose};
pub use item::{Item, Role};
pub use line::without_idle;
pub use parts::Decomposition;
