//! Colours, dashes and markers.
//!
//! The hues are from Okabe and Ito's palette for colour blindness. No meaning rests on hue: within
//! a panel, lines also differ in dash, width or marker, and areas in lightness or hatching.

#[derive(Clone, Copy)]
pub(in crate::report) enum Look {
    Line(Pen),
    /// A line with a marker at each point.
    Marked(Pen, Marker),
    /// A marker at each point, on a line up from zero.
    Stems(Pen, Marker),
    Dots(Pen, Marker),
    Area(Fill),
    Guide,
}

#[derive(Clone, Copy)]
pub(in crate::report) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dashes: Option<&'static str>,
}

impl Pen {
    pub const BLACK: Self = Self::solid("#000000", 1.8);
    pub const BLUE: Self = Self::solid("#0072b2", 1.8);
    pub const RED: Self = Self::solid("#d55e00", 1.8);
    /// Wide and pale, so that it shows beneath a black line.
    pub const BAND: Self = Self::solid("#e69f00", 5.0);
    pub const GUIDE: Self = Self::solid("#666666", 0.8).dashed("3 3");
    pub const GRID: Self = Self::solid("#e6e6e6", 0.6);
    pub const FRAME: Self = Self::solid("#000000", 0.8);

    /// Three pens that differ in lightness and dash.
    pub const THREE: [Self; 3] = [
        Self::BLACK,
        Self::BLUE.dashed("7 3"),
        Self::RED.dashed("2 2"),
    ];

    /// Those, and three more that differ from them in dash or width.
    pub const SIX: [Self; 6] = [
        Self::THREE[0],
        Self::THREE[1],
        Self::THREE[2],
        Self::solid("#009e73", 1.8).dashed("9 2 2 2"),
        Self::BAND.medium(),
        Self::BLACK.thin().dashed("4 3"),
    ];

    const fn solid(colour: &'static str, width: f64) -> Self {
        Self {
            colour,
            width,
            dashes: None,
        }
    }

    pub const fn dashed(self, dashes: &'static str) -> Self {
        Self {
            dashes: Some(dashes),
            ..self
        }
    }

    pub const fn medium(self) -> Self {
        Self { width: 3.0, ..self }
    }

    pub const fn thin(self) -> Self {
        Self { width: 1.1, ..self }
    }
}

#[derive(Clone, Copy)]
pub(in crate::report) enum Marker {
    Circle,
    Ring,
    Square,
    Triangle,
}

impl Marker {
    pub const THREE: [Self; 3] = [Self::Circle, Self::Square, Self::Triangle];
}

#[derive(Clone, Copy)]
pub(in crate::report) enum Fill {
    /// One of six blues, from the lightest.
    Shade(usize),
    White,
    /// Diagonal lines, over whatever lies beneath.
    Hatched,
}

pub(super) const SHADES: [&str; 6] = [
    "#e4eff8", "#bcd9ee", "#8ebde0", "#5a9bcc", "#2d73ab", "#0c4373",
];
