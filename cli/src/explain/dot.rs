//! The Graphviz format: one graph, with a cluster for each access automaton and each dependence graph.

use std::io::{Result, Write};

use grafter_report::{Call, Edge, Schedule};

use super::findings::{Findings, Outcome, schedule_title, sequence_title};
use super::source::{self, printable};

/// Writes the graph.
pub fn write(out: &mut impl Write, findings: &Findings) -> Result<()> {
    writeln!(out, "digraph grafter {{")?;
    writeln!(out, "  graph [fontname=Helvetica, labeljust=l];")?;
    writeln!(out, "  node [fontname=Helvetica, fontsize=11, shape=box];")?;
    writeln!(out, "  edge [fontname=Helvetica, fontsize=10];")?;
    for (index, sequence) in findings.sequences.iter().enumerate() {
        let title = format!("{}: {}", Outcome::of(sequence).words(), sequence_title(sequence));
        writeln!(out, "  subgraph cluster_{index} {{\n    label={};", label(&[title]))?;
        for (number, call) in sequence.calls.iter().enumerate() {
            automaton(out, &format!("a{index}_{number}"), call)?;
        }
        for (number, schedule) in sequence.schedules.iter().enumerate() {
            dependence_graph(out, &format!("s{index}_{number}"), schedule)?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

fn automaton(out: &mut impl Write, id: &str, call: &Call) -> Result<()> {
    let states = call.automaton.states.iter().enumerate().map(|(index, state)| {
        let mut lines = vec![state.function.clone()];
        for (verb, fields) in [("reads", &state.reads), ("writes", &state.writes)] {
            lines.extend((!fields.is_empty()).then(|| format!("{verb} {}", fields.join(", "))));
        }
        format!("label={}, style=\"rounded{}\"", label(&lines), if index == 0 { ",bold" } else { "" })
    });
    cluster(out, id, format!("access automaton of {}", call.pass), states, &call.automaton.transitions)
}

fn dependence_graph(out: &mut impl Write, id: &str, schedule: &Schedule) -> Result<()> {
    let steps = schedule.steps.iter().enumerate().map(|(index, step)| {
        let passes: Vec<&str> =
            step.passes.iter().filter_map(|&pass| Some(schedule.passes.get(pass)?.as_str())).collect();
        let mut lines = vec![format!("{}. {}", index + 1, step.label), passes.join(" + ")];
        lines.extend(step.location.as_ref().map(source::place));
        format!("label={}{}", label(&lines), if passes.len() > 1 { ", style=filled, fillcolor=palegreen" } else { "" })
    });
    cluster(out, id, format!("dependence graph of {}", schedule_title(schedule)), steps, &schedule.dependences)
}

fn cluster(
    out: &mut impl Write,
    id: &str,
    title: String,
    nodes: impl Iterator<Item = String>,
    edges: &[Edge],
) -> Result<()> {
    writeln!(out, "    subgraph cluster_{id} {{\n      label={};", label(&[title]))?;
    for (index, attributes) in nodes.enumerate() {
        writeln!(out, "      {id}_{index} [{attributes}];")?;
    }
    for Edge { from, to, label: text } in edges {
        let attributes = if text.is_empty() { "style=dashed".into() } else { format!("label={}", label(&[text])) };
        writeln!(out, "      {id}_{from} -> {id}_{to} [{attributes}];")?;
    }
    writeln!(out, "    }}")
}

/// A quoted label. Graphviz would read backslash sequences and HTML entities in it.
fn label(lines: &[impl AsRef<str>]) -> String {
    let escape = |line: &str| printable(line).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(|line| escape(line.as_ref())).collect::<Vec<_>>().join(r"\n"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn labels_stay_text() {
        assert_eq!(super::label(&["operator\"\"_x", "a\\N&lt;\n"]), r#""operator\"\"_x\na\\N&amp;lt;<U+000A>""#);
    }
}
