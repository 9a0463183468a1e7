//! Rebuilds branches from conditions.
//!
//! The code so far ends in some open paths, each with what is known on it. A statement joins the paths on which its
//! condition holds and leaves the others open, so statements with one guard share one branch, and a test that an
//! earlier pass has made is not made again.

use std::collections::BTreeMap;

use grafter_ir_model::llvm::Block;

use super::function::Emitter;
use crate::plan::logic::{Condition, Fact};

/// Beyond these, paths are joined and facts forgotten, which costs only repeated tests.
const OPEN_PATHS: usize = 48;
const FACT_SIZE: usize = 400;

#[derive(Clone, Copy)]
pub struct Path {
    /// It has no terminator yet.
    pub block: Block,
    pub known: Fact,
}

impl Emitter<'_, '_, '_> {
    pub fn join(&mut self, paths: &[Path]) -> Option<Path> {
        if paths.len() < 2 {
            return paths.first().copied();
        }
        let block = self.builder.add_block();
        for path in paths {
            self.builder.move_to(path.block);
            self.builder.jump(block);
        }
        let known = self.logic.facts.any(paths.iter().map(|path| path.known));
        Some(Path {
            block,
            known: if self.logic.facts.variables(known).len() > FACT_SIZE { self.surely } else { known },
        })
    }

    /// Takes the open paths, and returns those on which a condition holds and the others.
    pub fn split(&mut self, when: Condition) -> [Vec<Path>; 2] {
        let (mut holds, mut fails) = (Vec::new(), Vec::new());
        // By the test that is due, so that each part of the condition is built once.
        let mut waiting: BTreeMap<(usize, Condition), Vec<Path>> = BTreeMap::new();
        let mut arriving: Vec<_> = self.paths.drain(..).map(|path| (path, when)).collect();
        loop {
            for (path, mut rest) in arriving.drain(..) {
                loop {
                    match (self.logic.decide(path.known, rest), self.logic.conditions.top(rest)) {
                        (None, Some((test, low, high))) => {
                            match self.logic.facts.and(path.known, self.logic.tests[test].meaning) {
                                Fact::FALSE => rest = low,
                                both if both == path.known => rest = high,
                                _ => break waiting.entry((test, rest)).or_default().push(path),
                            }
                        }
                        (Some(false), _) => break fails.push(path),
                        _ => break holds.push(path),
                    }
                }
            }
            let Some(((_, rest), paths)) = waiting.pop_first() else { return [holds, fails] };
            let (Some(path), Some((test, low, high))) = (self.join(&paths), self.logic.conditions.top(rest)) else {
                continue;
            };
            let test = self.logic.tests[test];
            self.builder.move_to(path.block);
            let (subject, then, otherwise) =
                (self.read(test.subject), self.builder.add_block(), self.builder.add_block());
            let is_boolean = subject.ty().int_width() == Some(1) && test.value != 0;
            let outcome = if is_boolean { subject } else { self.builder.equal(subject, subject.ty().int(test.value)) };
            self.builder.branch(outcome, then, otherwise);
            arriving.push((Path { block: then, known: self.logic.facts.and(path.known, test.meaning) }, high));
            arriving.push((Path { block: otherwise, known: self.logic.facts.without(path.known, test.meaning) }, low));
        }
    }

    /// Lets `emit` work on the paths on which a condition holds, if there are any.
    pub fn under(&mut self, when: Condition, emit: impl FnOnce(&mut Self)) {
        let [holds, mut fails] = self.split(when);
        self.paths = holds;
        if !self.paths.is_empty() {
            emit(self);
        }
        if fails.len() > OPEN_PATHS {
            let older = fails.split_off(OPEN_PATHS / 2);
            fails.extend(self.join(&older));
        }
        self.paths.extend(fails);
    }

    /// Joins the open paths and lets `build` add to the result, which stays open unless it is given a terminator.
    pub fn here(&mut self, build: impl FnOnce(&mut Self)) {
        let open = std::mem::take(&mut self.paths);
        let Some(path) = self.join(&open) else { return };
        self.builder.move_to(path.block);
        build(self);
        let block = self.builder.block();
        if block.first().is_none() || !block.terminator().is_terminator() {
            self.paths.push(Path { block, ..path });
        }
    }

    /// Like [`Self::here`], but keeps apart the paths that have already settled `next` differently.
    pub fn on_each_side_of(&mut self, next: Condition, build: impl Fn(&mut Self)) {
        let mut sides: BTreeMap<Option<bool>, Vec<Path>> = BTreeMap::new();
        for path in std::mem::take(&mut self.paths) {
            sides.entry(self.logic.decide(path.known, next)).or_default().push(path);
        }
        let mut done = Vec::new();
        for side in sides.into_values() {
            self.paths = side;
            self.here(&build);
            done.append(&mut self.paths);
        }
        self.paths = done;
    }
}
