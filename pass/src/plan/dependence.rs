//! Dependences: why one statement must stay before another.

use grafter_ir_model::Root;
use grafter_ir_model::body::{Kind, Unwind};
use petgraph::graph::{DiGraph, NodeIndex};

use super::alias::{Clash, Rounds};
use super::analysis::Analysis;
use super::code::{Id, Var};
use crate::limits;

#[derive(Clone, Copy, Debug)]
pub enum Dependence {
    /// One writes a variable that the other reads or writes.
    Variable,
    /// This statement may do anything, or depends on the stack frame.
    Barrier(Id),
    /// The first may fail, and the second takes it that it did not. Or one's clean-up destroys what the other makes.
    Failure,
    Memory(Clash),
}

/// Its nodes are the statements of one region, in source order.
pub type DependenceGraph = DiGraph<Id, Dependence>;

/// What a statement does, with all the statements in it if it is a loop.
#[derive(Clone, Default)]
pub struct Summary {
    /// Sorted.
    pub reads: Vec<Var>,
    pub writes: Vec<Var>,
    barrier: Option<Id>,
    may_fail: bool,
    /// The locals that its clean-ups destroy.
    cleans: Vec<Root>,
    /// The statements that touch memory.
    touching: Vec<Id>,
}

fn meet(a: &[Var], b: &[Var]) -> bool {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    few.iter().any(|variable| many.binary_search(variable).is_ok())
}

impl Analysis<'_, '_> {
    pub fn summarise(&mut self) {
        let code = self.code;
        let mut all = vec![Summary::default(); code.statements.len()];
        for (id, entry) in code.statements.iter().enumerate().rev().filter(|&(id, _)| self.is_live(id)) {
            let (statement, member, mut own) = (entry.statement, code.member_of(id), std::mem::take(&mut all[id]));
            let repeat = self.numbering.loops.get(&id).map(|&(repeat, _)| repeat);
            own.reads.extend(statement.reads().map(|variable| member.var(variable)));
            own.reads
                .extend([self.numbering.when[id]].into_iter().chain(repeat).flat_map(|when| self.logic.subjects(when)));
            own.writes.extend(statement.writes(member.body).map(|variable| member.var(variable)));
            for variables in [&mut own.reads, &mut own.writes] {
                variables.sort_unstable();
                variables.dedup();
            }
            own.barrier = own.barrier.or((statement.hazards.barrier.is_some() || statement.pinned).then_some(id));
            // How far each pass has got when one fails is left open, so a traversal call need hold nothing back.
            own.may_fail |= statement.hazards.aborts && entry.call().is_none();
            if let (Kind::Leave(tail), _) | (_, Unwind::Tail(tail)) = (&statement.kind, &statement.unwind) {
                own.cleans.extend(&tail.cleans);
            }
            own.touching.extend((!entry.footprint().terms.is_empty()).then_some(id));
            own.touching.sort_unstable();
            if let Some(outer) = entry.parent.map(|parent| &mut all[parent]) {
                outer.reads.extend(&own.reads);
                outer.writes.extend(&own.writes);
                outer.barrier = own.barrier.or(outer.barrier);
                outer.may_fail |= own.may_fail;
                outer.cleans.extend(&own.cleans);
                outer.touching.extend(&own.touching);
            }
            all[id] = own;
        }
        self.numbering.summaries = all;
    }

    /// Why `a` must stay before `b`, which follows it at the same depth.
    pub fn dependence(&mut self, a: Id, b: Id) -> Option<Dependence> {
        self.steps += 1;
        let (x, y) = (&self.numbering.summaries[a], &self.numbering.summaries[b]);
        if let Some(barrier) = x.barrier.or(y.barrier) {
            return Some(Dependence::Barrier(barrier));
        }
        let is_one_pass = self.code.statements[a].member == self.code.statements[b].member;
        if is_one_pass && meet(&x.writes, &y.reads) {
            return Some(Dependence::Variable);
        }
        let found = if is_one_pass && (meet(&x.reads, &y.writes) || meet(&x.writes, &y.writes)) {
            Dependence::Variable
        } else if is_one_pass && (x.may_fail || self.makes(b, &x.cleans) || self.makes(a, &y.cleans)) {
            Dependence::Failure
        } else {
            Dependence::Memory(self.any_clash(a, b, Rounds::Same(self.code.statements[a].depth))?)
        };
        (!self.are_exclusive(a, b)).then_some(found)
    }

    /// A conflict that would change order if the loops `first` and `second` went round together.
    pub fn backward_dependence(&mut self, first: Id, second: Id) -> Option<Clash> {
        let clash = self.any_clash(first, second, Rounds::Later(self.code.statements[first].depth + 1))?;
        (!self.are_exclusive(first, second)).then_some(clash)
    }

    fn any_clash(&mut self, a: Id, b: Id, rounds: Rounds) -> Option<Clash> {
        let counts = [a, b].map(|id| self.numbering.summaries[id].touching.len());
        (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j))).find_map(|(i, j)| {
            self.clash(self.numbering.summaries[a].touching[i], self.numbering.summaries[b].touching[j], rounds)
        })
    }

    /// Whether a statement may construct or destroy one of these locals.
    fn makes(&self, id: Id, locals: &[Root]) -> bool {
        let touching = self.numbering.summaries[id].touching.iter().map(|&id| self.code.statements[id]);
        let mut terms = touching.filter(|entry| entry.call().is_none()).flat_map(|entry| &entry.footprint().terms);
        !locals.is_empty() && terms.any(|term| term.writes() && locals.contains(&term.root))
    }

    pub fn dependence_graph(&mut self, statements: &[Id]) -> DependenceGraph {
        let mut graph = DependenceGraph::default();
        for (later, &b) in statements.iter().enumerate() {
            graph.add_node(b);
            self.is_too_dense |= graph.edge_count() > limits::DEPENDENCES;
            for (earlier, &a) in statements[..later].iter().enumerate().rev() {
                if let Some(dependence) = self.dependence(a, b) {
                    graph.add_edge(NodeIndex::new(earlier), NodeIndex::new(later), dependence);
                }
                // All that is earlier still is before the barrier.
                if self.numbering.summaries[a].barrier.is_some() || self.is_exhausted() {
                    break;
                }
            }
        }
        graph
    }
}
