//! A figure's data as CSV: every point that is drawn.

use super::{End, Figure};
use crate::report::table::csv;

impl Figure {
    pub fn csv(&self) -> String {
        let mut rows = Vec::new();
        for (index, panel) in self.panels.iter().enumerate() {
            let letter = self.letter(index).unwrap_or('a');
            for series in &panel.series {
                for (number, stroke) in (1..).zip(&series.strokes) {
                    rows.extend(stroke.iter().map(|point| {
                        let end = match point.end {
                            Some(End::Open) => "open",
                            Some(End::Closed) => "closed",
                            None => "",
                        };
                        vec![
                            letter.to_string(),
                            series.name.clone(),
                            number.to_string(),
                            format!("{:.1$}", point.x, self.digits),
                            format!("{:.1$}", point.y, self.digits),
                            end.into(),
                        ]
                    }));
                }
            }
        }
        csv(["panel", "series", "segment", "x", "y", "end"], rows)
    }
}
