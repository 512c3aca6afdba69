//! Drawing one series, in the panel or as its sample in the legend.

use maud::{Markup, html};

use super::look::SHADES;
use super::{End, Fill, Look, Marker, Pen};

/// A point of the drawing.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub x: f64,
    pub y: f64,
    pub end: Option<End>,
}

impl Place {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, end: None }
    }
}

/// A stroke that ends within this distance of the last one drawn adds nothing that can be seen.
const RESOLUTION: f64 = 0.2;

/// A coordinate, rounded so that the file stays small. Adding zero turns −0 into 0.
pub(super) fn to_hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}

/// The lines and areas of a series. Stems start from `floor`, and `hatch` is the pattern's id.
pub(super) fn body(look: Look, strokes: &[Vec<Place>], floor: f64, hatch: &str) -> Markup {
    match look {
        Look::Line(pen) | Look::Marked(pen, _) => line(pen, strokes),
        Look::Guide => line(Pen::GUIDE, strokes),
        Look::Dots(..) => html! {},
        Look::Stems(pen, _) => {
            let stems = strokes
                .iter()
                .flatten()
                .map(|top| vec![Place::new(top.x, floor), *top]);
            line(pen, &stems.collect::<Vec<_>>())
        }
        Look::Area(fill) => {
            let paint = match fill {
                Fill::Shade(depth) => SHADES[depth].into(),
                Fill::White => "#ffffff".into(),
                Fill::Hatched => format!("url(#{hatch})"),
            };
            let outlines: String = strokes.iter().map(|outline| path(outline) + "Z").collect();
            html! {
                path d=(outlines) fill=(paint) stroke="#333333" stroke-width="0.6"
                    stroke-linejoin="round" {}
                "\n"
            }
        }
    }
}

/// The markers of a series, which go above every line.
pub(super) fn markers(look: Look, strokes: &[Vec<Place>]) -> Markup {
    let places = strokes.iter().flatten();
    html! {
        @match look {
            Look::Marked(pen, shape) | Look::Stems(pen, shape) | Look::Dots(pen, shape) => {
                @for place in places { (marker(pen, shape, place)) }
            }
            // Where both ends of a small jump overlap, the value that is taken stays on top.
            Look::Line(pen) => {
                @for (end, shape) in [(End::Open, Marker::Ring), (End::Closed, Marker::Circle)] {
                    @for place in places.clone().filter(|place| place.end == Some(end)) {
                        (marker(pen, shape, place))
                    }
                }
            }
            Look::Area(_) | Look::Guide => {}
        }
    }
}

pub(super) fn line(pen: Pen, strokes: &[Vec<Place>]) -> Markup {
    let mut drawn_to: Option<Place> = None;
    let mut data = String::new();
    for stroke in strokes {
        let near = |place: &Place| {
            drawn_to
                .is_some_and(|to| (place.x - to.x).abs().max((place.y - to.y).abs()) < RESOLUTION)
        };
        if !stroke.iter().all(near) {
            // A stroke that goes on from the last is joined to it, so that its dashes go on too.
            let joined = stroke
                .first()
                .is_some_and(|first| first.end.is_none() && near(first));
            data += &if joined {
                path(stroke).replacen('M', "L", 1)
            } else {
                path(stroke)
            };
            drawn_to = stroke.last().copied();
        }
    }
    html! {
        path d=(data) fill="none" stroke=(pen.colour) stroke-width=(pen.width)
            stroke-dasharray=[pen.dashes] stroke-linejoin="round"
            stroke-linecap=[pen.dashes.is_none().then_some("round")] {}
        "\n"
    }
}

fn path(places: &[Place]) -> String {
    let commands = std::iter::once('M').chain(std::iter::repeat('L'));
    let steps = commands
        .zip(places)
        .map(|(command, to)| format!("{command}{} {}", to_hundredths(to.x), to_hundredths(to.y)));
    steps.collect()
}

fn marker(pen: Pen, shape: Marker, place: &Place) -> Markup {
    let (x, y) = (to_hundredths(place.x), to_hundredths(place.y));
    // A wide pen's ends must show round those of a line on top of it.
    let radius = to_hundredths(2.2 + pen.width / 2.0);
    html! {
        @match shape {
            Marker::Circle | Marker::Ring => {
                @let fill = if matches!(shape, Marker::Ring) { "#ffffff" } else { pen.colour };
                circle cx=(x) cy=(y) r=(radius) fill=(fill) stroke=(pen.colour) stroke-width="1.4" {}
            }
            Marker::Square => path d={ "M" (x) " " (y) "m-3 -3h6v6h-6Z" } fill=(pen.colour) {},
            Marker::Triangle => path d={ "M" (x) " " (y) "m0 -4.6l4.4 7.6h-8.8Z" } fill=(pen.colour) {},
        }
        "\n"
    }
}
