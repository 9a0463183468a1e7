//! Orders the steps of a region. Ties go by source order, which on a tree allocated in order is the order in memory.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use grafter_ir_model::Map;
use petgraph::Incoming;
use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::analysis::Analysis;
use super::dependence::DependenceGraph;
use super::logic::Fact;
use super::schedule::{Guarded, Step};

struct Order {
    /// For each step, all that must come before it.
    ancestors: Vec<FixedBitSet>,
    /// For each step, what should come before it if it can.
    preferred: Vec<Vec<usize>>,
    placed: FixedBitSet,
    sequence: Vec<usize>,
}

impl Order {
    fn place(&mut self, step: usize) {
        if self.placed.contains(step) {
            return;
        }
        let mut first: Vec<_> = self.ancestors[step].difference(&self.placed).collect();
        first.extend(std::mem::take(&mut self.preferred[step]));
        first.sort_unstable();
        first.into_iter().for_each(|earlier| self.place(earlier));
        if !self.placed.put(step) {
            self.sequence.push(step);
        }
    }
}

/// Brings steps with one guard together, so that each branch is built once. None crosses a visit, which would keep
/// its values in registers meanwhile.
fn gather(sequence: &[usize], guards: &[Fact], graph: &DiGraph<(), ()>, visits: &[usize]) -> Vec<usize> {
    let mut waits: Vec<_> = graph.node_indices().map(|step| graph.neighbors_directed(step, Incoming).count()).collect();
    let (mut gathered, mut guard) = (Vec::new(), Fact::TRUE);
    for run in sequence.chunk_by(|a, b| !visits.contains(a) && !visits.contains(b)) {
        let places: Map<usize, usize> = run.iter().enumerate().map(|(place, &step)| (step, place)).collect();
        let mut ready: BTreeSet<usize> = (0..run.len()).filter(|&place| waits[run[place]] == 0).collect();
        while let Some(&first) = ready.first() {
            let place = ready.iter().copied().find(|&place| guards[run[place]] == guard).unwrap_or(first);
            ready.remove(&place);
            gathered.push(run[place]);
            guard = guards[run[place]];
            for next in graph.neighbors(NodeIndex::new(run[place])).map(NodeIndex::index) {
                waits[next] -= 1;
                ready.extend(places.get(&next).filter(|_| waits[next] == 0));
            }
        }
    }
    gathered
}

/// `steps` are in the order of their first statements, and `step_of` has one entry for each node of the graph.
pub fn order(analysis: &mut Analysis, graph: &DependenceGraph, steps: Vec<Step>, step_of: &[usize]) -> Vec<Step> {
    let (code, count) = (analysis.code, steps.len());
    let parts: Vec<Vec<Guarded>> = steps.iter().map(Step::parts).collect();
    let is_top_level = !code.is_host && parts.first().is_some_and(|first| code.statements[first[0].id].depth == 0);
    if count == graph.node_count() && (code.is_host || count == 0) {
        return steps;
    }
    let mut contracted = DiGraph::<(), ()>::default();
    (0..count).for_each(|_| _ = contracted.add_node(()));
    let edges = graph.edge_references().map(|edge| (step_of[edge.source().index()], step_of[edge.target().index()]));
    contracted.extend_with_edges(edges.filter(|(from, to)| from != to).map(|(from, to)| (from as u32, to as u32)));
    let mut ancestors = vec![FixedBitSet::with_capacity(count); count];
    for step in toposort(&contracted, None).expect("grouping keeps the graph acyclic") {
        let mut own = std::mem::take(&mut ancestors[step.index()]);
        for earlier in contracted.neighbors_directed(step, Incoming) {
            if !own.put(earlier.index()) {
                own.union_with(&ancestors[earlier.index()]);
            }
        }
        ancestors[step.index()] = own;
    }

    // What a pass does before a call stays before it, unless that would hold the call back behind a later one.
    let visits: Vec<_> = (0..count).filter(|&step| !analysis.calls_in(parts[step][0].id).is_empty()).collect();
    let precedes =
        |a: Guarded, b: &Guarded| a.id < b.id && code.statements[a.id].member == code.statements[b.id].member;
    let mut preferred = vec![Vec::new(); count];
    let mut waiting: FixedBitSet = visits.iter().copied().collect();
    waiting.grow(count);
    for &visit in visits.iter().filter(|&&visit| parts[visit].len() > 1) {
        visits.iter().take_while(|&&earlier| earlier < visit).for_each(|&earlier| waiting.set(earlier, false));
        // Another visit goes first only if no pass has the two the other way round.
        let follows = |step: usize| parts[step].iter().any(|own| parts[visit].iter().any(|&call| precedes(call, own)));
        let is_free =
            |&step: &usize| !(visits.contains(&step) && follows(step)) && ancestors[step].is_disjoint(&waiting);
        let is_before = |&step: &usize| parts[visit].iter().any(|call| precedes(parts[step][0], call));
        preferred[visit] = (visit + 1..count).filter(is_before).filter(is_free).collect();
    }
    let mut order = Order { ancestors, preferred, placed: FixedBitSet::with_capacity(count), sequence: Vec::new() };
    (0..count).for_each(|step| order.place(step));

    let mut sequence = order.sequence;
    if !code.is_host || code.statements[parts[0][0].id].depth > 0 {
        let guard = |parts: &Vec<Guarded>| {
            let when = analysis.logic.conditions.any(parts.iter().map(|part| part.when));
            analysis.logic.meaning(when)
        };
        sequence = gather(&sequence, &parts.iter().map(guard).collect::<Vec<_>>(), &contracted, &visits);
    }

    // A last call that nothing depends on goes to the very end, where it is a tail call.
    let mut last = FixedBitSet::with_capacity(count);
    let mut later: Vec<Guarded> = Vec::new();
    for &visit in sequence.iter().rev().filter(|step| is_top_level && visits.contains(step)) {
        let is_alone = parts[visit].iter().all(|a| later.iter().all(|b| analysis.logic.excludes(a.when, b.when)));
        let is_needed = contracted.neighbors(NodeIndex::new(visit)).next().is_some();
        last.set(visit, is_alone && !is_needed && !matches!(steps[visit], Step::Loop(_)));
        later.extend(&parts[visit]);
    }
    sequence.sort_by_key(|&step| last.contains(step));
    let mut steps: Vec<_> = steps.into_iter().map(Some).collect();
    let mut take = |index: usize| match steps[index].take()? {
        Step::Group(group) => Some(Step::Group(super::schedule::Group { is_last: last.contains(index), ..group })),
        other => Some(other),
    };
    sequence.into_iter().filter_map(&mut take).collect()
}
