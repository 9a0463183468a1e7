//! Writes a deterministic tree program that has no undefined behaviour and keeps the user's promises.
//!
//! Each pass has data of its own, and otherwise reads only what an earlier pass has finished with,
//! so by default the passes can be fused. A few [`hazards`] then stand in the way.
//!
//! Whatever the choices, these rules hold:
//! - Arithmetic is unsigned and expressions have no effects, so the order of evaluation never matters.
//! - A pointer that may be null, or lead to another kind of node, is tested where it is used.
//! - Nodes are freed only in programs where nothing but its parent points at a node.
//! - A pass calls any pass on a descendant but only earlier passes on its own node, and each node may
//!   deepen the tree once, so every program ends.
//!
//! File-scope names start with `$`, which stands for a prefix that keeps the programs of a unit apart.

mod caller;
mod calls;
mod classes;
mod containers;
mod effects;
mod expressions;
mod hazards;
mod loops;
mod mutations;
mod needs;
mod passes;
mod places;
mod scaffold;
mod scope;
mod shape;
mod spelling;
mod statements;
mod tree;

use crate::choices::{Choices, Chooser, Tape};
use needs::Needs;
use passes::Pass;
use shape::Shape;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Language {
    C,
    /// C++ without the standard library, whose headers and templates are slow to compile.
    #[value(name = "c++")]
    Cxx,
    /// C++ with containers, strings and smart pointers.
    #[value(name = "library")]
    CxxWithLibrary,
}

/// What the compiler flags let a program use.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub language: Language,
    pub exceptions: bool,
    /// Each pass first checks the promise that its node is the root of a tree. The choices stay the same.
    pub checks_tree: bool,
}

struct Generator {
    choose: Choices,
    shape: Shape,
    passes: Vec<Pass>,
    needs: Needs,
    names: usize,
}

impl Chooser for Generator {
    fn choices(&mut self) -> &mut Choices {
        &mut self.choose
    }
}

impl Generator {
    /// A new name for a local.
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }
}

/// A program whose entry is `$main`, and the choices behind it.
pub fn generate(dialect: Dialect, mut choose: Choices) -> (String, Tape) {
    let shape = choose.part(|choose| Shape::choose(dialect, choose));
    let passes = choose.part(|choose| Pass::choose_all(&shape, choose));
    let mut generator = Generator { choose, shape, passes, needs: Needs::default(), names: 0 };
    let definitions = generator.part(Generator::define_passes);
    let caller = generator.part(Generator::caller);
    let mut text = generator.assemble(&definitions, &caller);
    if generator.shape.prototype_spelling {
        text = spelling::in_prototype_spelling(&text);
    }
    (indent(&text), generator.choose.into_tape())
}

fn indent(text: &str) -> String {
    let mut depth = 0;
    let mut indented = String::new();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        depth -= usize::from(line.starts_with('}'));
        indented.extend(["  ".repeat(depth).as_str(), line, "\n"]);
        depth += usize::from(line.ends_with('{'));
    }
    indented
}

#[cfg(test)]
mod tests {
    use super::*;

    fn programs(count: u64) -> impl Iterator<Item = (Dialect, String, Tape)> {
        (0..count).map(|seed| {
            let language = [Language::C, Language::Cxx, Language::CxxWithLibrary][seed as usize % 3];
            let dialect = Dialect { language, exceptions: language != Language::C, checks_tree: false };
            let (text, tape) = generate(dialect, Choices::random(seed));
            (dialect, text, tape)
        })
    }

    #[test]
    fn a_tape_replays_to_the_same_program() {
        for (dialect, text, tape) in programs(300) {
            assert_eq!(generate(dialect, Choices::replay(tape.clone())), (text, tape));
        }
    }

    #[test]
    fn checking_the_tree_only_adds_lines() {
        for (dialect, text, tape) in programs(100) {
            let checked = generate(Dialect { checks_tree: true, ..dialect }, Choices::replay(tape)).0;
            let mut lines = checked.lines();
            assert!(checked.contains("$check_tree(") && text.lines().all(|line| lines.any(|other| other == line)));
        }
    }

    #[test]
    fn every_family_of_idioms_is_written() {
        let all: String = programs(3000).map(|program| program.1).collect();
        let idioms = "virtual |switch (|->accept(|template <|$Mixin|continue;|break;|->next|->parent|->link|union |\
                      memcpy|GRAFTER_OWNED|GRAFTER_PURE|GRAFTER_READS|GRAFTER_WRITES|GRAFTER_UNORDERED|assert(|throw |\
                      longjmp|atexit|volatile|__atomic|std::map|std::string|std::sort|unique_ptr|shared_ptr|\
                      std::array|.erase(|delete |$wrap(|$Big|[&]|tf_fuse|tf_strict_access|$issued|$words|->set_|sqrt|fmod";
        for idiom in idioms.split('|') {
            assert!(all.contains(idiom), "no program has `{idiom}`");
        }
    }
}
