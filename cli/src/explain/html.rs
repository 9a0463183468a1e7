//! The HTML format: one page with no script, that loads nothing. maud escapes all that is spliced into it.

use grafter_report::{Class, Location, Refusal, Schedule, Sequence};
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::findings::{Findings, Outcome, count, refusal_message, schedule_title, sequence_title};
use super::{picture, source};

/// How many of a sequence's pictures start unfolded.
const OPEN_SCHEDULES: usize = 2;

/// The whole page.
pub fn page(findings: &Findings) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { "Grafter: " (findings.summary()) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header { h1 { "Traversal fusion" } p { (findings.summary()) } }
                nav { (contents(findings)) }
                main {
                    @for (index, found) in findings.sequences.iter().enumerate() { (sequence(index, found)) }
                    @if !findings.suggestions.is_empty() { (suggestions(findings)) }
                }
            }
        }
    }
}

fn contents(findings: &Findings) -> Markup {
    let classes = &findings.classes;
    let is_root = |class: &&Class| !classes.iter().any(|other| class.bases.contains(&other.name));
    html! {
        @if !findings.sequences.is_empty() {
            h2 { "Call sequences" }
            ul.sequences {
                @for (index, sequence) in findings.sequences.iter().enumerate() {
                    li { (badge(sequence)) " " a href={ "#sequence-" (index) } { code { (sequence.function) } } }
                }
            }
        }
        @if !classes.is_empty() {
            h2 { "Class hierarchy" }
            ul.classes { @for root in classes.iter().filter(is_root) { (class_tree(root, classes, &[])) } }
        }
    }
}

/// Local classes of different units can share a name, so `above` guards against a cycle.
fn class_tree(class: &Class, all: &[Class], above: &[&str]) -> Markup {
    let path = [above, &[class.name.as_str()]].concat();
    let derived: Vec<&Class> =
        all.iter().filter(|other| other.bases.contains(&class.name) && !path.contains(&other.name.as_str())).collect();
    html! {
        li {
            code { (class.name) }
            @if !class.children.is_empty() { span.quiet { " → " (class.children.join(", ")) } }
            @if !derived.is_empty() { ul { @for class in derived { (class_tree(class, all, &path)) } } }
        }
    }
}

fn badge(sequence: &Sequence) -> Markup {
    let words = Outcome::of(sequence).words();
    html! { span class={ "badge " (words.replace(' ', "-")) } { (words) } }
}

fn sequence(index: usize, sequence: &Sequence) -> Markup {
    html! {
        section id={ "sequence-" (index) } {
            h2 { (badge(sequence)) " " (sequence_title(sequence)) }
            @for location in sequence.calls.iter().flat_map(|call| &call.location) { (excerpt(location)) }
            @if !sequence.refusals.is_empty() { h3 { "What stayed apart" } }
            @for found in &sequence.refusals { (refusal(found)) }
            @if !sequence.schedules.is_empty() {
                h3 { (count(sequence.schedules.len(), "fused function")) }
                p.quiet {
                    "Steps run downwards, in the lane of their pass. A bar joins passes that share a step, and an "
                    "arc leads to a step from one that it must follow."
                }
            }
            @for (number, found) in sequence.schedules.iter().enumerate() { (schedule(found, number < OPEN_SCHEDULES)) }
        }
    }
}

fn refusal(refusal: &Refusal) -> Markup {
    html! {
        article.refusal {
            div {
                p { (refusal_message(refusal)) " " code.quiet { "[" (refusal.reason) "]" } }
                p { strong { "Cure: " } (refusal.cure) }
            }
            div { @for location in &refusal.locations { (excerpt(location)) } }
        }
    }
}

fn schedule(schedule: &Schedule, open: bool) -> Markup {
    html! { details open[open] { summary { (schedule_title(schedule)) } figure { (picture::draw(schedule)) } } }
}

fn suggestions(findings: &Findings) -> Markup {
    html! {
        section {
            h2 { "Functions to annotate" }
            @for suggestion in &findings.suggestions {
                article {
                    div { p { (suggestion.message()) } p { strong { "Cure: " } (suggestion.cure()) } }
                    div { (excerpt(&suggestion.location)) }
                }
            }
        }
    }
}

/// A source line, with the word at the location marked.
fn excerpt(location: &Location) -> Markup {
    html! {
        div.excerpt {
            span.quiet { (source::place(location)) }
            @if let Some(line) = source::line(location) {
                @let word = line.after.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.after.len());
                @let (marked, rest) = line.after.split_at(word.max(line.after.chars().next().map_or(0, char::len_utf8)));
                pre { (line.before.trim_start()) mark { (marked) } (rest) }
            }
        }
    }
}
