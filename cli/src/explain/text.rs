//! The text format, laid out like a compiler's diagnostics so that editors can jump to the lines.

use std::io::{Result, Write};

use anstyle::{AnsiColor, Style};
use grafter_report::{Location, Refusal, Sequence};
use unicode_width::UnicodeWidthStr;

use super::findings::{Findings, Outcome, count, refusal_message, schedule_title, sequence_title};
use super::source::{self, printable};

/// A large program has hundreds of fused functions, which would bury the refusals.
const LISTED_SCHEDULES: usize = 12;

const BOLD: Style = Style::new().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Magenta.on_default().bold();
const NOTE: Style = AnsiColor::Cyan.on_default().bold();

/// Writes the findings with colour, which `out` strips if it is no terminal.
pub fn write(out: &mut impl Write, findings: &Findings) -> Result<()> {
    for sequence in &findings.sequences {
        write_sequence(out, sequence)?;
        writeln!(out)?;
    }
    for suggestion in &findings.suggestions {
        diagnostic(out, Some(&suggestion.location), NOTE, "suggestion", &suggestion.message())?;
        cure(out, &suggestion.cure())?;
        writeln!(out)?;
    }
    writeln!(out, "{}", findings.summary())
}

fn write_sequence(out: &mut impl Write, sequence: &Sequence) -> Result<()> {
    let outcome = Outcome::of(sequence);
    let style = if outcome == Outcome::NotFused { BAD } else { GOOD };
    let first = sequence.calls.first().and_then(|call| call.location.as_ref());
    diagnostic(out, first, style, outcome.words(), &sequence_title(sequence))?;
    for schedule in sequence.schedules.iter().take(LISTED_SCHEDULES) {
        writeln!(out, "  {GOOD}together:{GOOD:#} {}", printable(&schedule_title(schedule)))?;
    }
    if let Some(rest @ 1..) = sequence.schedules.len().checked_sub(LISTED_SCHEDULES) {
        writeln!(out, "  and {}, which the other formats list", count(rest, "more fused function"))?;
    }
    sequence.refusals.iter().try_for_each(|refusal| write_refusal(out, refusal))
}

fn write_refusal(out: &mut impl Write, refusal: &Refusal) -> Result<()> {
    let message = format!("{} [{}]", refusal_message(refusal), refusal.reason);
    diagnostic(out, refusal.locations.first(), BAD, "refusal", &message)?;
    for location in refusal.locations.iter().skip(1) {
        let note = match &refusal.subject {
            Some(subject) => format!("the other use of '{subject}' is here"),
            None => "it conflicts with this".to_owned(),
        };
        diagnostic(out, Some(location), NOTE, "note", &note)?;
    }
    cure(out, &refusal.cure)
}

fn cure(out: &mut impl Write, cure: &str) -> Result<()> {
    writeln!(out, "  {NOTE}cure:{NOTE:#} {}", printable(cure))
}

fn diagnostic(out: &mut impl Write, location: Option<&Location>, style: Style, kind: &str, text: &str) -> Result<()> {
    if let Some(location) = location {
        write!(out, "{BOLD}{}:{BOLD:#} ", source::place(location))?;
    }
    writeln!(out, "{style}{kind}:{style:#} {}", printable(text))?;
    if let Some((location, line)) = location.and_then(|location| Some((location, source::line(location)?))) {
        let number = format!("{:5}", location.line);
        writeln!(out, "{number} | {}{}", line.before, line.after)?;
        writeln!(out, "{} | {}{GOOD}^{GOOD:#}", " ".repeat(number.len()), " ".repeat(line.before.width()))?;
    }
    Ok(())
}
