//! What a figure holds. The drawing and the CSV are both made from this, so they cannot disagree.

use super::{Axis, Look};
use crate::Real;

pub(in crate::report) struct Figure {
    /// The name of its files.
    pub name: &'static str,
    pub title: String,
    pub caption: String,
    pub panels: Vec<Panel>,
    /// The significant digits of its data.
    pub digits: usize,
}

impl Figure {
    pub fn new(
        name: &'static str,
        title: impl Into<String>,
        caption: impl Into<String>,
        panels: Vec<Panel>,
    ) -> Self {
        Self {
            name,
            title: title.into(),
            caption: caption.into(),
            panels,
            digits: 15,
        }
    }

    /// "a", "b" and so on; nothing if there is one panel.
    pub(super) fn letter(&self, panel: usize) -> Option<char> {
        ('a'..).nth(panel).filter(|_| self.panels.len() > 1)
    }
}

pub(in crate::report) struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in this order.
    pub series: Vec<Series>,
    pub labels: Vec<Label>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub fn with(mut self, name: impl Into<String>, look: Look, strokes: Vec<Stroke>) -> Self {
        let name = name.into();
        self.series.push(Series {
            name,
            look,
            strokes,
        });
        self
    }

    /// Adds `text`, centred on a point.
    pub fn label(mut self, text: impl Into<String>, x: f64, y: f64) -> Self {
        let text = text.into();
        self.labels.push(Label { text, x, y });
        self
    }

    /// Adds a thin line between two points, which the legend leaves out.
    pub fn guide(self, name: &str, from: Point, to: Point) -> Self {
        self.with(name, Look::Guide, vec![vec![from, to]])
    }
}

pub(in crate::report) struct Series {
    pub name: String,
    pub look: Look,
    /// Nothing is ever drawn between one stroke and the next.
    pub strokes: Vec<Stroke>,
}

/// A connected line, or the outline of an area.
pub(in crate::report) type Stroke = Vec<Point>;

#[derive(Clone)]
pub(in crate::report) struct Point {
    pub x: Real,
    pub y: Real,
    /// Set at a jump.
    pub end: Option<End>,
}

impl Point {
    pub fn new(x: Real, y: Real) -> Self {
        Self { x, y, end: None }
    }
}

/// Whether the function takes the value at which a stroke ends.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::report) enum End {
    Open,
    Closed,
}

pub(in crate::report) struct Label {
    pub text: String,
    pub x: f64,
    pub y: f64,
}
