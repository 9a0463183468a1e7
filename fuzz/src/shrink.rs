//! Makes a failing program small by editing its tape, never its text, so it keeps the user's promises.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::time::Instant;

use crate::choices::Tape;

/// One way to simplify the part of a tape at `path`.
struct Edit {
    path: Vec<usize>,
    change: Change,
}

enum Change {
    Clear,
    RemoveItem(usize),
    SetValue { position: usize, value: usize },
}

impl Edit {
    fn applied_to(&self, tape: &Tape) -> Tape {
        let mut edited = tape.clone();
        let part = self.path.iter().fold(&mut edited, |part, &step| &mut part.parts[step]);
        match self.change {
            Change::Clear => *part = Tape::default(),
            Change::RemoveItem(item) => drop(part.parts.remove(item)),
            Change::SetValue { position, value } => part.values[position] = value,
        }
        edited
    }
}

fn collect_edits(tape: &Tape, path: &[usize], edits: &mut Vec<Edit>) {
    let mut add = |change| edits.push(Edit { path: path.to_vec(), change });
    add(Change::Clear);
    if tape.is_list {
        (0..tape.parts.len()).for_each(|item| add(Change::RemoveItem(item)));
    }
    for (position, &old) in tape.values.iter().enumerate() {
        (0..old.min(2)).for_each(|value| add(Change::SetValue { position, value }));
    }
    for (step, part) in tape.parts.iter().enumerate() {
        collect_edits(part, &[path, &[step]].concat(), edits);
    }
}

/// The tape of the shortest text found that still `fails`. `write` replays a tape, and returns the
/// text together with the choices that it really made.
pub fn shrink(
    tape: Tape,
    deadline: Instant,
    write: impl Fn(Tape) -> (String, Tape),
    mut fails: impl FnMut(&str) -> bool,
) -> Tape {
    let (mut text, mut tape) = write(tape);
    // A test costs two builds. A cut that lost the failure once is unlikely to keep it after other
    // cuts, so such cuts wait until nothing else helps.
    let mut refused_cuts = HashSet::new();
    let mut tested = HashSet::new();
    loop {
        let mut edits = Vec::new();
        collect_edits(&tape, &[], &mut edits);
        let mut candidates: Vec<_> = edits
            .iter()
            .map(|edit| write(edit.applied_to(&tape)))
            .filter(|(shorter, _)| shorter.len() < text.len() && !tested.contains(shorter))
            .map(|(shorter, tape)| (first_change(&text, &shorter), shorter, tape))
            .collect();
        candidates.sort_by_key(|(cut, shorter, _)| (refused_cuts.contains(cut), Reverse(text.len() - shorter.len())));
        let better = candidates.into_iter().take_while(|_| Instant::now() < deadline).find(|(cut, shorter, _)| {
            let still_fails = tested.insert(shorter.clone()) && fails(shorter);
            if !still_fails {
                refused_cuts.insert(cut.clone());
            }
            still_fails
        });
        match better {
            Some((_, shorter, edited)) => (text, tape) = (shorter, edited),
            None => return tape,
        }
    }
}

/// The first line of `old` that `new` lacks, which names a cut well enough to know it again.
fn first_change(old: &str, new: &str) -> String {
    let kept: HashSet<&str> = new.lines().collect();
    old.lines().find(|line| !kept.contains(line)).unwrap_or_default().to_owned()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::choices::{Choices, Chooser};
    use crate::generate::{Dialect, Language, generate};

    fn later() -> Instant {
        Instant::now() + Duration::from_secs(600)
    }

    fn words(mut choices: Choices) -> (String, Tape) {
        let lines =
            choices.list(20, 20, |line| line.list(3, 3, |word| word.pick(&["a", "bb", "ccc"])).join(" ") + "\n");
        (lines.concat(), choices.into_tape())
    }

    fn replay_words(tape: Tape) -> (String, Tape) {
        words(Choices::replay(tape))
    }

    #[test]
    fn keeps_only_what_the_failure_needs() {
        let tape = words(Choices::random(1)).1;
        let shrunk = shrink(tape, later(), replay_words, |text| text.contains("ccc bb"));
        assert_eq!(replay_words(shrunk).0, "ccc bb\n");
    }

    #[test]
    fn simplifies_items_that_must_stay() {
        let tape = words(Choices::random(2)).1;
        let shrunk = shrink(tape, later(), replay_words, |text| text.matches(' ').count() >= 2);
        assert_eq!(replay_words(shrunk).0, "a a a\n");
    }

    #[test]
    fn tests_nothing_after_the_deadline() {
        let tape = words(Choices::random(3)).1;
        assert_eq!(shrink(tape.clone(), Instant::now(), replay_words, |_| panic!("tested")), tape);
    }

    #[test]
    fn shrinks_a_real_program_around_one_statement() {
        let dialect = Dialect { language: Language::C, exceptions: false, checks_tree: false };
        let fails = |text: &str| text.contains("continue;");
        let programs = (0..).map(|seed| generate(dialect, Choices::random(seed)));
        let (text, tape) = programs.filter(|(text, _)| fails(text)).take(5).min_by_key(|(text, _)| text.len()).unwrap();
        let write = |tape| generate(dialect, Choices::replay(tape));
        let shrunk = write(shrink(tape, later(), write, fails)).0;
        assert!(fails(&shrunk));
        let updates = |text: &str| ["+=", "^=", "* 5u"].iter().any(|update| text.contains(update));
        assert!(updates(&text) && !updates(&shrunk), "{shrunk}");
    }
}
