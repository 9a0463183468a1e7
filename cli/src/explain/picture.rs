//! Draws a schedule as SVG: a lane for each pass, a row for each step, and arcs for the dependences.

use std::path::Path;

use grafter_report::{Edge, Schedule, Step};
use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::source;

// Sizes in pixels. CHARACTER is a little over the advance of the 13 px monospace font in page.css.
const CHARACTER: usize = 8;
const ROW: usize = 24;
const LANE: usize = 22;
const INDENT: usize = 16;
const GAP: usize = 20;
const WIDEST_ARC: usize = 90;

/// The number of `.pass-N` colours in page.css.
const COLOURS: usize = 6;

/// Left to right: arcs, lanes, labels, then notes. The passes' names take the first rows.
struct Layout {
    first_row: usize,
    labels: usize,
    notes: usize,
}

impl Layout {
    fn lane(pass: usize) -> usize {
        WIDEST_ARC + GAP + pass * LANE
    }

    fn row(row: usize) -> usize {
        row * ROW + ROW / 2
    }

    fn step(&self, index: usize) -> usize {
        Self::row(self.first_row + index)
    }
}

/// The picture of one fused function.
pub fn draw(schedule: &Schedule) -> Markup {
    let labels = Layout::lane(schedule.passes.len());
    let widest_label = schedule.steps.iter().map(|step| step.depth * INDENT + extent(&step.label)).max().unwrap_or(0);
    let layout = Layout { first_row: schedule.passes.len(), labels, notes: labels + widest_label + GAP };
    let notes: Vec<String> = (0..schedule.steps.len()).map(|index| note(schedule, index)).collect();
    let name_ends = schedule.passes.iter().map(|name| labels + extent(name));
    let width = notes.iter().map(|note| layout.notes + extent(note)).chain(name_ends).max().unwrap_or(0) + GAP;
    let height = (layout.first_row + schedule.steps.len()) * ROW;
    html! {
        svg role="img" aria-label="The steps of the fused function, in order" width=(width) height=(height) {
            @for (pass, name) in schedule.passes.iter().enumerate() {
                g class=(colour(pass)) {
                    path.lane d=(format!("M{} {}V{height}", Layout::lane(pass), Layout::row(pass))) {}
                    text.name x=(Layout::lane(pass) - CHARACTER / 2) y=(Layout::row(pass) - ROW / 3) { (name) }
                }
            }
            @for edge in &schedule.dependences { (arc(&layout, edge)) }
            @for (index, step) in schedule.steps.iter().enumerate() { (row(&layout, index, step, &notes[index])) }
        }
    }
}

fn row(layout: &Layout, index: usize, step: &Step, note: &str) -> Markup {
    let (y, shared) = (layout.step(index), step.passes.len() > 1);
    html! {
        text.quiet.number x=(Layout::lane(0) - GAP / 2) y=(y) { (index + 1) }
        @if let (true, Some(&first), Some(&last)) = (shared, step.passes.iter().min(), step.passes.iter().max()) {
            path.bar d=(format!("M{} {y}H{}", Layout::lane(first), Layout::lane(last))) {}
        }
        @for &pass in &step.passes { circle class=(colour(pass)) cx=(Layout::lane(pass)) cy=(y) r="5" {} }
        text.shared[shared] x=(layout.labels + step.depth * INDENT) y=(y) { (step.label) }
        text.quiet x=(layout.notes) y=(y) { (note) }
    }
}

fn arc(layout: &Layout, edge: &Edge) -> Markup {
    let (x, from, to) = (Layout::lane(0) - GAP * 3 / 2, layout.step(edge.from), layout.step(edge.to));
    let bend = x.saturating_sub((CHARACTER + from.abs_diff(to) / 3).min(WIDEST_ARC));
    html! {
        path.arc d=(format!("M{x} {from}C{bend} {from} {bend} {to} {x} {to}m-5 -3l5 3l-5 3")) {
            title { (edge.label) }
        }
    }
}

/// Where a step is written, and what it waits for.
fn note(schedule: &Schedule, index: usize) -> String {
    let place = schedule.steps[index].location.as_ref().map(|location| {
        let file = Path::new(&location.file).file_name().unwrap_or_default();
        source::printable(&format!("{}:{}", file.display(), location.line))
    });
    let mut edges: Vec<&Edge> = schedule.dependences.iter().filter(|edge| edge.to == index).collect();
    edges.sort();
    let earlier = edges.into_iter().map(|edge| match edge.label.as_str() {
        "" => format!("{}", edge.from + 1),
        label => format!("{} ({label})", edge.from + 1),
    });
    let earlier: Vec<String> = earlier.collect();
    let after = (!earlier.is_empty()).then(|| format!("after {}", earlier.join(", ")));
    place.into_iter().chain(after).collect::<Vec<_>>().join(" · ")
}

fn extent(text: &str) -> usize {
    text.width() * CHARACTER
}

fn colour(pass: usize) -> String {
    format!("pass-{}", pass % COLOURS)
}
