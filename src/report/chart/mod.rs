//! Figures, as SVG and as CSV.

mod axis;
mod data;
mod figure;
mod look;
mod marks;
mod pieces;
mod svg;
mod text;

pub(super) use axis::Axis;
pub(super) use figure::{End, Figure, Panel, Point, Series, Stroke};
pub(super) use look::{Fill, Look, Marker, Pen};
pub(super) use pieces::{curve, policy_lines};
