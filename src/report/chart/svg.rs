//! Laying out panels as SVG. Each legend sits below its axes, so it can cover no curve.

use std::ops::Range;

use maud::{Markup, html};

use super::marks::{Place, body, line, markers, to_hundredths};
use super::text::{SIZE, content, width};
use super::{Figure, Fill, Look, Panel, Pen, Point, Series};
use crate::Number;

const WIDTH: f64 = 420.0;
const COLUMNS: usize = 2;

/// The frame of the axes.
const LEFT: f64 = 62.0;
const RIGHT: f64 = 406.0;
const FRAME_HEIGHT: f64 = 256.0;

/// The height of a line of a title or a legend.
const LINE: f64 = 19.0;

/// From the frame down to the legend.
const BELOW_FRAME: f64 = 50.0;

/// The length of a sample in the legend, and the room that it takes with its gaps.
const SAMPLE: f64 = 27.0;
const SAMPLE_ROOM: f64 = 46.0;

impl Figure {
    /// The whole figure, as a file.
    pub fn svg(&self) -> String {
        self.drawing(0..self.panels.len()).into_string() + "\n"
    }

    /// Each panel by itself, so that a narrow page can stack them.
    pub fn panel_drawings(&self) -> impl Iterator<Item = Markup> {
        (0..self.panels.len()).map(|index| self.drawing(index..index + 1))
    }

    fn drawing(&self, panels: Range<usize>) -> Markup {
        let across = WIDTH * panels.len().min(COLUMNS) as f64;
        let (mut down, mut placed) = (0.0, Vec::new());
        for row in panels.collect::<Vec<_>>().chunks(COLUMNS) {
            let layouts = row.iter().map(|&index| Layout::new(self, index));
            let first = placed.len();
            placed.extend(
                layouts
                    .zip(0..)
                    .map(|(layout, column)| (layout, WIDTH * f64::from(column), down)),
            );
            down += placed[first..]
                .iter()
                .map(|(layout, ..)| layout.height())
                .fold(0.0, f64::max);
        }
        html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(across) height=(down)
                viewBox={ "0 0 " (across) " " (down) } role="img"
                font-family="Helvetica, Arial, sans-serif" font-size=(SIZE) {
                "\n"
                title {
                    (self.title) @if let [(only, ..)] = &placed[..] {
                        ". " (only.title.replace('\n', " "))
                    }
                }
                rect width=(across) height=(down) fill="#ffffff" {}
                "\n"
                @for (layout, x, y) in &placed {
                    g transform={ "translate(" (x) " " (y) ")" } { "\n" (layout.draw()) }
                    "\n"
                }
            }
        }
    }
}

struct Layout<'a> {
    panel: &'a Panel,
    /// It may have several lines.
    title: String,
    /// The id of its hatching pattern, which no other panel of a page has.
    hatch: String,
    top: f64,
    bottom: f64,
    /// Each series of the legend, with where its sample starts.
    legend: Vec<(&'a Series, Place)>,
}

impl<'a> Layout<'a> {
    fn new(figure: &'a Figure, index: usize) -> Self {
        let panel = &figure.panels[index];
        let letter = figure
            .letter(index)
            .map_or(String::new(), |letter| format!("({letter}) "));
        let top = 11.0 + LINE * panel.title.lines().count() as f64;
        let bottom = top + FRAME_HEIGHT;

        let listed: Vec<_> = panel
            .series
            .iter()
            .filter(|series| !matches!(series.look, Look::Guide))
            .collect();
        let widest = listed
            .iter()
            .map(|series| SAMPLE_ROOM + width(&series.name))
            .fold(0.0, f64::max);
        let start = LEFT.min(WIDTH - widest).max(4.0);
        let columns = (((WIDTH - start) / widest) as usize).max(1);
        let legend = listed.into_iter().enumerate().map(|(count, series)| {
            let (column, row) = ((count % columns) as f64, (count / columns) as f64);
            (
                series,
                Place::new(
                    start + widest * column,
                    bottom + BELOW_FRAME + LINE * (row + 0.5),
                ),
            )
        });
        Self {
            panel,
            title: letter + &panel.title,
            hatch: format!("{}-hatch-{index}", figure.name),
            top,
            bottom,
            legend: legend.collect(),
        }
    }

    fn height(&self) -> f64 {
        self.legend
            .last()
            .map_or(self.bottom + BELOW_FRAME, |(_, place)| place.y + LINE)
            .ceil()
    }

    fn across(&self, x: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * self.panel.x.share(x)
    }

    fn down(&self, y: f64) -> f64 {
        self.bottom - FRAME_HEIGHT * self.panel.y.share(y)
    }

    fn place(&self, point: &Point) -> Place {
        Place {
            x: self.across(point.x.to_f64()),
            y: self.down(point.y.to_f64()),
            end: point.end,
        }
    }

    fn draw(&self) -> Markup {
        let panel = self.panel;
        let series: Vec<(Look, Vec<Vec<Place>>)> = panel
            .series
            .iter()
            .map(|series| {
                let strokes = series
                    .strokes
                    .iter()
                    .map(|stroke| stroke.iter().map(|point| self.place(point)).collect());
                (series.look, strokes.collect())
            })
            .collect();
        html! {
            @if series.iter().any(|(look, _)| matches!(look, Look::Area(Fill::Hatched))) {
                defs {
                    pattern id=(self.hatch) width="5" height="5"
                        patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
                        path d="M2.5 0V5" stroke="#000000" stroke-width="0.9" {}
                    }
                }
            }
            @for (title, row) in self.title.lines().zip(1..) {
                (text(title, (LEFT + RIGHT) / 2.0, LINE * f64::from(row), "middle"))
            }
            (self.grid())
            @for (look, strokes) in &series { (body(*look, strokes, self.floor(), &self.hatch)) }
            (self.axes())
            @for (look, strokes) in &series { (markers(*look, strokes)) }
            @for label in &panel.labels {
                (text(&label.text, self.across(label.x), self.down(label.y) + SIZE / 3.0, "middle"))
            }
            @for (series, place) in &self.legend { (self.legend_entry(series, *place)) }
        }
    }

    /// Where stems start. On a logarithmic axis that is the frame.
    fn floor(&self) -> f64 {
        self.down(0.0).min(self.bottom)
    }

    /// A stroke from the frame at each tick: `upwards` long on the x axis, and `rightwards` long on the
    /// y axis. A negative length points out of the frame.
    fn at_ticks(&self, upwards: f64, rightwards: f64) -> Vec<Vec<Place>> {
        let xs = self
            .panel
            .x
            .ticks()
            .into_iter()
            .map(|(x, _)| self.across(x));
        let ys = self.panel.y.ticks().into_iter().map(|(y, _)| self.down(y));
        let upright = xs.map(|x| {
            vec![
                Place::new(x, self.bottom),
                Place::new(x, self.bottom - upwards),
            ]
        });
        upright
            .chain(ys.map(|y| vec![Place::new(LEFT, y), Place::new(LEFT + rightwards, y)]))
            .collect()
    }

    fn grid(&self) -> Markup {
        line(Pen::GRID, &self.at_ticks(FRAME_HEIGHT, RIGHT - LEFT))
    }

    fn axes(&self) -> Markup {
        let Panel { x, y, .. } = self.panel;
        let corners = [
            (LEFT, self.top),
            (RIGHT, self.top),
            (RIGHT, self.bottom),
            (LEFT, self.bottom),
            (LEFT, self.top),
        ];
        let mut strokes = self.at_ticks(-4.0, -4.0);
        strokes.push(corners.map(|(x, y)| Place::new(x, y)).into());
        html! {
            (line(Pen::FRAME, &strokes))
            @for (value, tick) in x.ticks() {
                (text(&tick, self.across(value), self.bottom + 19.0, "middle"))
            }
            @for (value, tick) in y.ticks() {
                (text(&tick, LEFT - 7.0, self.down(value) + SIZE / 3.0, "end"))
            }
            (text(&x.label(), (LEFT + RIGHT) / 2.0, self.bottom + 39.0, "middle"))
            g transform="rotate(-90)" {
                (text(&y.label(), -(self.top + self.bottom) / 2.0, 17.0, "middle"))
            }
        }
    }

    fn legend_entry(&self, series: &Series, Place { x, y, .. }: Place) -> Markup {
        let (middle, end) = (Place::new(x + SAMPLE / 2.0, y), x + SAMPLE);
        let sample = match series.look {
            Look::Area(_) => [(x, y - 6.0), (end, y - 6.0), (end, y + 6.0), (x, y + 6.0)]
                .map(|(x, y)| Place::new(x, y))
                .into(),
            Look::Stems(..) => vec![middle],
            _ => vec![Place::new(x, y), Place::new(end, y)],
        };
        html! {
            (body(series.look, &[sample], y + 8.0, &self.hatch))
            (markers(series.look, &[vec![middle]]))
            (text(&series.name, end + 7.0, y + SIZE / 3.0, "start"))
        }
    }
}

fn text(words: &str, x: f64, y: f64, anchor: &str) -> Markup {
    html! {
        text x=(to_hundredths(x)) y=(to_hundredths(y)) text-anchor=(anchor) xml:space="preserve" { (content(words)) } "\n"
    }
}
