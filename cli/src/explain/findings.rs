//! The reports of all units as one, and the wording that the formats share.

use std::env;
use std::path::Path;

use grafter_report::{Class, Location, Refusal, Report, Schedule, Sequence, VERSION};
use serde::{Deserialize, Serialize};

/// All that there is to explain. This is also the JSON format.
#[derive(Serialize)]
pub struct Findings {
    version: u32,
    /// The tree classes, each once.
    pub classes: Vec<Class>,
    /// The call sequences, each once.
    pub sequences: Vec<Sequence>,
    /// What lacks an annotation.
    pub suggestions: Vec<Suggestion>,
}

/// A function that looks like a traversal and is not annotated as one.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Suggestion {
    /// Its name.
    pub function: String,
    /// The class that it recurses over.
    pub class: String,
    /// Whether that is a tree class already.
    pub class_annotated: bool,
    /// Where the function is declared.
    #[serde(flatten)]
    pub location: Location,
}

impl Default for Findings {
    fn default() -> Self {
        Self { version: VERSION, classes: Vec::new(), sequences: Vec::new(), suggestions: Vec::new() }
    }
}

impl Findings {
    /// Adds the report of a unit that was compiled in one of `directories`.
    pub fn add(&mut self, mut report: Report, directories: &[&Path]) {
        relocate_all(&mut report, directories);
        self.add_classes(report.classes);
        for sequence in report.sequences {
            // A function in a header comes once from each unit, and each may see other bodies.
            let same = |known: &Sequence| {
                overlap(known, &sequence) && known.fused == sequence.fused && known.refusals == sequence.refusals
            };
            if !self.sequences.iter().any(same) {
                self.sequences.push(sequence);
            }
        }
    }

    /// Adds the linker's report, which has the last word on the calls that it covers.
    pub fn supersede(&mut self, mut report: Report, directories: &[&Path]) {
        relocate_all(&mut report, directories);
        self.add_classes(report.classes);
        self.sequences.retain(|known| !report.sequences.iter().any(|later| overlap(known, later)));
        self.sequences.extend(report.sequences);
    }

    /// Adds the attribute plugin's suggestions for a unit.
    pub fn suggest(&mut self, suggestions: Vec<Suggestion>, directories: &[&Path]) {
        for mut suggestion in suggestions {
            relocate(&mut suggestion.location, directories);
            if !self.suggestions.contains(&suggestion) {
                self.suggestions.push(suggestion);
            }
        }
    }

    fn add_classes(&mut self, classes: Vec<Class>) {
        for class in classes {
            if !self.classes.iter().any(|known| known.name == class.name) {
                self.classes.push(class);
            }
        }
    }

    /// The totals, in one line.
    pub fn summary(&self) -> String {
        let mut summary = count(self.sequences.len(), "call sequence");
        if self.sequences.is_empty() {
            summary += ": no function calls two annotated traversals on one node";
        } else {
            let totals = [Outcome::Fused, Outcome::PartlyFused, Outcome::NotFused].map(|outcome| {
                format!("{} {}", self.sequences.iter().filter(|s| Outcome::of(s) == outcome).count(), outcome.words())
            });
            summary += &format!(": {}", totals.join(", "));
        }
        if !self.suggestions.is_empty() {
            summary += &format!("; {} to annotate", count(self.suggestions.len(), "function"));
        }
        summary
    }
}

impl Suggestion {
    /// What was noticed.
    pub fn message(&self) -> String {
        format!("'{}' looks like a traversal of '{}', but is not annotated", self.function, self.class)
    }

    /// What to write.
    pub fn cure(&self) -> String {
        if self.class_annotated {
            return "mark it GRAFTER_TRAVERSAL".into();
        }
        format!(
            "mark it GRAFTER_TRAVERSAL, '{}' GRAFTER_TREE, and the fields that it follows GRAFTER_CHILD",
            self.class
        )
    }
}

/// How far a call sequence was fused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Fused,
    PartlyFused,
    NotFused,
}

impl Outcome {
    /// Partly fused means that something stayed apart, at the top or further down the tree.
    pub fn of(sequence: &Sequence) -> Self {
        match (sequence.fused, sequence.refusals.is_empty()) {
            (true, true) => Self::Fused,
            (true, false) => Self::PartlyFused,
            (false, _) => Self::NotFused,
        }
    }

    /// Its name in the output.
    pub fn words(self) -> &'static str {
        match self {
            Self::Fused => "fused",
            Self::PartlyFused => "partly fused",
            Self::NotFused => "not fused",
        }
    }
}

/// Such as `measure, place in 'main'`.
pub fn sequence_title(sequence: &Sequence) -> String {
    let passes: Vec<&str> = sequence.calls.iter().map(|call| call.pass.as_str()).collect();
    format!("{} in '{}'", passes.join(", "), sequence.function)
}

/// Such as `Text::measure + Node::place on Text`.
pub fn schedule_title(schedule: &Schedule) -> String {
    let passes = schedule.passes.join(" + ");
    if schedule.classes.is_empty() { passes } else { format!("{passes} on {}", schedule.classes.join(", ")) }
}

/// What is in the way, after the passes that it keeps apart.
pub fn refusal_message(refusal: &Refusal) -> String {
    match refusal.passes.split_last() {
        None => refusal.message.clone(),
        Some((only, [])) => format!("{only}: {}", refusal.message),
        Some((last, rest)) => format!("{} and {last}: {}", rest.join(", "), refusal.message),
    }
}

/// Such as `1 function` or `2 functions`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Whether two sequences share a call. Without locations, only the same calls in the same function count.
fn overlap(a: &Sequence, b: &Sequence) -> bool {
    let shares = |place| b.calls.iter().any(|call| call.location.as_ref() == Some(place));
    match a.calls.iter().filter_map(|call| call.location.as_ref()).collect::<Vec<_>>() {
        places if places.is_empty() => sequence_title(a) == sequence_title(b),
        places => a.function == b.function && places.into_iter().any(shares),
    }
}

fn relocate_all(report: &mut Report, directories: &[&Path]) {
    for sequence in &mut report.sequences {
        let calls = sequence.calls.iter_mut().flat_map(|call| &mut call.location);
        let steps = sequence.schedules.iter_mut().flat_map(|s| &mut s.steps).flat_map(|step| &mut step.location);
        let refusals = sequence.refusals.iter_mut().flat_map(|refusal| &mut refusal.locations);
        calls.chain(steps).chain(refusals).for_each(|location| relocate(location, directories));
    }
}

/// Gives each file one name that opens from here: relative if it is below the working directory, else absolute.
fn relocate(location: &mut Location, directories: &[&Path]) {
    if let Some(path) = directories.iter().find_map(|directory| directory.join(&location.file).canonicalize().ok()) {
        let relative = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
        location.file = relative.unwrap_or(&path).display().to_string();
    }
}
