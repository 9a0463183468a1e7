//! Groups the calls on one child, and merges the loops over the same children, while the graph stays acyclic.

use std::collections::VecDeque;

use grafter_ir_model::{CalleeId, Map};
use petgraph::Direction;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::analysis::Analysis;
use super::code::Id;
use super::dependence::{Dependence, DependenceGraph};
use super::logic::{Condition, Fact};
use super::miss::{Miss, Obstacle};
use super::order;
use super::schedule::{self, Flag, Group, Guarded, Loop, Step};
use super::values::{Class, Progress};
use crate::limits;

/// The steps of a region, and the calls that it could not group.
#[derive(Clone, Default)]
pub struct Planned {
    pub steps: Vec<Step>,
    pub misses: Vec<Miss>,
}

/// Statements that become one step.
struct Bundle {
    nodes: Vec<NodeIndex>,
    step: Step,
    /// Inside a loop.
    misses: Vec<Miss>,
}

/// The loops that a loop without calls may be merged with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Partners {
    Any,
    WithoutCalls,
    None,
}

struct Grouper<'g, 'a, 'c> {
    analysis: &'g mut Analysis<'a, 'c>,
    graph: &'g DependenceGraph,
    bundles: Vec<Bundle>,
    /// For each statement met so far.
    bundle_of: Vec<usize>,
    /// The bundles with calls.
    visits: Vec<usize>,
    /// The bundles that may take a loop without calls.
    loops: Vec<usize>,
    partners: Partners,
}

impl Analysis<'_, '_> {
    pub fn plan_top_level(&mut self) -> Planned {
        let live = self.live_inside(None).into_iter().map(|id| Guarded { id, when: self.numbering.when[id] });
        self.plan_region(&live.collect::<Vec<_>>())
    }

    fn plan_region(&mut self, statements: &[Guarded]) -> Planned {
        let graph = self.dependence_graph(&statements.iter().map(|statement| statement.id).collect::<Vec<_>>());
        let mut best: Option<Planned> = None;
        // A loop without calls that is merged early may tie the hands of later calls, so less is tried after a miss.
        for partners in [Partners::Any, Partners::WithoutCalls, Partners::None] {
            let (planned, has_merged) = self.group(&graph, statements, partners);
            let is_final = !has_merged || planned.misses.is_empty();
            best = best.filter(|best| schedule::gain(&best.steps) >= schedule::gain(&planned.steps)).or(Some(planned));
            if is_final {
                break;
            }
        }
        best.unwrap_or_default()
    }

    /// Also says whether it merged a loop that has no calls.
    fn group(&mut self, graph: &DependenceGraph, statements: &[Guarded], partners: Partners) -> (Planned, bool) {
        let (bundles, bundle_of, visits, loops) = Default::default();
        let mut grouper = Grouper { analysis: self, graph, bundles, bundle_of, visits, loops, partners };
        let added =
            statements.iter().enumerate().map(|(node, &statement)| grouper.add(NodeIndex::new(node), statement));
        let mut misses: Vec<_> = added.flatten().collect();
        let Grouper { bundles, bundle_of, .. } = grouper;
        let mut merged = bundles.iter().filter(|bundle| bundle.nodes.len() > 1).flat_map(|bundle| &bundle.nodes);
        let has_merged = merged.any(|&node| self.calls_in(graph[node]).is_empty());
        misses.extend(bundles.iter().flat_map(|bundle| bundle.misses.iter().cloned()));
        let steps = bundles.into_iter().map(|bundle| bundle.step).collect();
        (Planned { steps: order::order(self, graph, steps, &bundle_of), misses }, has_merged)
    }

    /// Whether a loop without calls gains from being merged. One that may be vectorised would lose that.
    fn is_worth_merging(&self, id: Id) -> bool {
        let (code, depth) = (self.code, self.code.statements[id].depth + 1);
        let inner = self.live_inside(Some(id));
        let terms =
            inner.iter().flat_map(|&id| code.statements[id].footprint().terms.iter().map(move |term| (id, term)));
        let mut addresses = terms.filter_map(|(id, term)| self.class_of(code.member_of(id).var(term.address?.0)));
        let is_scattered = |address: Class| {
            self.values.depth(address) >= depth
                && !matches!(self.values.progress(address, depth), Some(Progress::Stride(..=8)))
        };
        !code.is_host && !inner.iter().any(|&id| code.statements[id].is_loop()) && addresses.any(is_scattered)
    }

    /// When a loop starts, and when it goes round again.
    fn course(&mut self, lane: Guarded) -> (Fact, Fact) {
        (self.logic.meaning(lane.when), self.logic.meaning(self.numbering.loops[&lane.id].0))
    }

    fn plan_loop(&mut self, lanes: Vec<Guarded>) -> (Loop, Vec<Miss>) {
        let meanings: Vec<_> = lanes.iter().map(|&lane| self.course(lane)).collect();
        let (mut statements, mut flags, mut repeat) = (Vec::new(), Vec::new(), Condition::FALSE);
        for (lane, meaning) in lanes.iter().zip(&meanings) {
            let leader = lanes[meanings.iter().position(|other| other == meaning).unwrap_or(0)];
            let (goes_on, flag) = self.numbering.loops[&leader.id];
            let running = match () {
                () if meanings.iter().any(|other| other.1 != meaning.1) => flag,
                () if meanings.iter().any(|other| other != meaning) => leader.when,
                () => Condition::TRUE,
            };
            let inner = self.live_inside(Some(lane.id));
            let conditions = &mut self.logic.conditions;
            statements.extend(
                inner.into_iter().map(|id| Guarded { id, when: conditions.and(running, self.numbering.when[id]) }),
            );
            if leader.id == lane.id {
                let repeats = conditions.and(running, goes_on);
                repeat = conditions.or(repeat, repeats);
                let (variable, ends) = (self.code.statements[lane.id].running, conditions.without(running, goes_on));
                flags.extend((running == flag).then_some(Flag { variable, starts: lane.when, ends }));
            }
        }
        let Planned { steps, misses } = self.plan_region(&statements);
        (Loop { lanes, flags, steps, repeat, ahead: Vec::new() }, misses)
    }

    /// How many calls of one traversal a group may have, if `call` joins these others.
    ///
    /// A pass that starts others now and then makes sequences grow, each with its own subsets of active calls. That
    /// takes much code and saves no time, so by default only calls that run together may add to the repeats.
    fn max_repeats(&mut self, call: Guarded, others: &[Guarded]) -> usize {
        let members = &self.code.members;
        let own = members.iter().map(|a| members.iter().filter(|b| a.body.function == b.body.function).count());
        let when = self.logic.meaning(call.when);
        let run_together = others.iter().all(|other| self.logic.meaning(other.when) == when);
        let default = if self.code.is_host || run_together { limits::REPEATS } else { own.fold(1, usize::max) };
        self.options.max_repeats.unwrap_or(default)
    }

    pub fn callee_of(&self, call: Id) -> CalleeId {
        self.code.statements[call].call().expect("the statement is a call").callee
    }

    /// The class of a call's node.
    pub fn receiver(&mut self, call: Id) -> Class {
        let callee = self.program.callee(self.callee_of(call));
        let node = self.code.statements[call].statement.operands.get(callee.node.unwrap_or(callee.this));
        match node {
            Some(&node) => self.operand_class(call, node),
            None => self.values.integer(0, 64),
        }
    }

    /// The traversal calls in a statement.
    pub fn calls_in(&self, id: Id) -> Vec<Id> {
        self.code.span(id).filter(|&id| self.is_live(id) && self.code.statements[id].call().is_some()).collect()
    }
}

impl Grouper<'_, '_, '_> {
    /// Puts a statement into the first bundle that can take it, or into a new one.
    fn add(&mut self, node: NodeIndex, statement: Guarded) -> Option<Miss> {
        let (calls, is_loop) =
            (self.analysis.calls_in(statement.id), self.analysis.code.statements[statement.id].is_loop());
        let may_merge = is_loop
            && if calls.is_empty() {
                self.partners != Partners::None && self.analysis.is_worth_merging(statement.id)
            } else {
                self.partners == Partners::Any
            };
        if may_merge
            && calls.is_empty()
            && self.loops.clone().into_iter().any(|bundle| self.merge(bundle, node, statement))
        {
            return None;
        }
        let (mut miss, mut full) = (None, Vec::new());
        for bundle in if calls.is_empty() { Vec::new() } else { self.visits.clone() } {
            let Some(pair) = self.related_calls(bundle, &calls).filter(|_| !self.analysis.is_exhausted()) else {
                continue;
            };
            match self.join(bundle, node, statement, pair) {
                Ok(()) => {
                    self.bundles[bundle].nodes.push(node);
                    self.bundle_of.push(bundle);
                    return None;
                }
                Err(found) => {
                    let is_full = |miss: &Miss| matches!(miss.obstacle, Obstacle::MaxFused | Obstacle::MaxRepeats);
                    full.extend(found.as_ref().is_some_and(is_full).then_some(bundle));
                    miss = found.or(miss);
                }
            }
        }
        // A host may make thousands of calls, too many for each to try every group that was cut off.
        self.visits.retain(|bundle| !(self.analysis.code.is_host && full.contains(bundle)));
        let (step, misses) = if is_loop {
            let (alone, misses) = self.analysis.plan_loop(vec![statement]);
            (Step::Loop(alone), misses)
        } else if !calls.is_empty() && self.analysis.gains_from_stub(statement.id) {
            (Step::Group(Group { slots: vec![vec![statement]], ..Group::default() }), Vec::new())
        } else {
            (Step::Statement(statement), Vec::new())
        };
        self.visits.extend((!calls.is_empty()).then_some(self.bundles.len()));
        self.loops.extend(may_merge.then_some(self.bundles.len()));
        self.bundle_of.push(self.bundles.len());
        self.bundles.push(Bundle { nodes: vec![node], step, misses });
        miss
    }

    /// Merges a loop without calls into a bundle if it can, which saves a mispredicted exit.
    fn merge(&mut self, bundle: usize, node: NodeIndex, statement: Guarded) -> bool {
        let mut lanes = self.bundles[bundle].step.parts();
        if self.analysis.is_exhausted()
            || lanes.len() >= 2 * self.analysis.options.max_fused
            || self.analysis.course(lanes[0]) != self.analysis.course(statement)
            || self.path_through_others(bundle, node).is_some()
            || lanes.iter().any(|lane| self.analysis.backward_dependence(lane.id, statement.id).is_some())
        {
            return false;
        }
        lanes.push(statement);
        let (together, misses) = self.analysis.plan_loop(lanes);
        (self.bundles[bundle].step, self.bundles[bundle].misses) = (Step::Loop(together), misses);
        self.bundles[bundle].nodes.push(node);
        self.bundle_of.push(bundle);
        true
    }

    /// A call of the bundle and one of `calls` that are on the same child, or that a reader would take to be.
    fn related_calls(&mut self, bundle: usize, calls: &[Id]) -> Option<[Id; 2]> {
        let (analysis, code) = (&mut *self.analysis, self.graph.raw_nodes());
        let earlier =
            self.bundles[bundle].nodes.iter().rev().flat_map(|node| analysis.calls_in(code[node.index()].weight));
        let pairs: Vec<_> = earlier.flat_map(|a| calls.iter().map(move |&b| [a, b])).collect();
        analysis.steps += pairs.len();
        let same = pairs.iter().copied().find(|&[a, b]| analysis.receiver(a) == analysis.receiver(b));
        same.or_else(|| pairs.into_iter().find(|&[a, b]| analysis.seem_alike(a, b)))
    }

    /// Fails without a miss if there is nothing to gain or to tell.
    fn join(&mut self, bundle: usize, node: NodeIndex, statement: Guarded, calls: [Id; 2]) -> Result<(), Option<Miss>> {
        let code = self.analysis.code;
        let is_news = (code.is_host || code.statements[calls[0]].member != code.statements[calls[1]].member)
            && !self.analysis.are_exclusive(self.graph[self.bundles[bundle].nodes[0]], statement.id);
        let miss = |obstacle| is_news.then_some(Miss { calls, obstacle });
        if let Some(obstacle) = self.analysis.obstacle_between(calls) {
            return Err(miss(obstacle));
        }
        if let Some(path) = self.path_through_others(bundle, node) {
            return Err(miss(self.analysis.obstacle_on(&path)));
        }
        match (self.bundles[bundle].step.clone(), code.statements[statement.id].is_loop()) {
            (Step::Loop(merged), true) => {
                let mut lanes = merged.lanes.iter();
                if let Some(clash) = lanes.find_map(|lane| self.analysis.backward_dependence(lane.id, statement.id)) {
                    return Err(miss(Obstacle::Backward(clash)));
                }
                let alone = self.analysis.plan_loop(vec![statement]).0;
                let (together, misses) = self.analysis.plan_loop([merged.lanes, vec![statement]].concat());
                if schedule::gain(&together.steps) <= schedule::gain(&merged.steps) + schedule::gain(&alone.steps) {
                    return Err(misses.into_iter().rfind(|miss| code.span(statement.id).contains(&miss.calls[1])));
                }
                (self.bundles[bundle].step, self.bundles[bundle].misses) = (Step::Loop(together), misses);
            }
            (Step::Loop(_), false) | (_, true) => return Err(miss(Obstacle::DifferentChildren)),
            (Step::Group(group), _) => {
                self.bundles[bundle].step = self.with_call(group.slots, statement).map_err(miss)?
            }
            (Step::Statement(first), _) => {
                self.bundles[bundle].step = self.with_call(vec![vec![first]], statement).map_err(miss)?
            }
        }
        Ok(())
    }

    fn with_call(&mut self, mut slots: Vec<Vec<Guarded>>, call: Guarded) -> Result<Step, Obstacle> {
        let analysis = &mut *self.analysis;
        let callee = analysis.callee_of(call.id);
        let exclusive =
            slots.iter().rev().take_while(|slot| slot.iter().all(|other| analysis.are_exclusive(other.id, call.id)));
        let first_free = slots.len() - exclusive.count();
        let is_alike = |slot: &Vec<Guarded>| analysis.callee_of(slot[0].id) == callee;
        let may_share = |slot: &Vec<Guarded>| {
            is_alike(slot) && !analysis.has_clean_up(slot[0].id) && !analysis.has_clean_up(call.id)
        };
        let shared = slots[first_free..].iter().position(may_share);
        let repeats: Vec<_> = slots.iter().filter(|slot| is_alike(slot)).map(|slot| slot[0]).collect();
        match shared {
            Some(slot) => slots[first_free + slot].push(call),
            None if slots.len() >= analysis.options.max_fused => return Err(Obstacle::MaxFused),
            None if repeats.len() >= analysis.max_repeats(call, &repeats) => return Err(Obstacle::MaxRepeats),
            None => slots.push(vec![call]),
        }
        Ok(Step::Group(Group { slots, ..Group::default() }))
    }

    /// A chain of dependences from the bundle to `target` that would become a cycle. A conflict in memory between two
    /// calls or loops is none by itself: it is kept inside the fused call or the merged loop.
    fn path_through_others(&mut self, bundle: usize, target: NodeIndex) -> Option<Vec<(Id, Id, Dependence)>> {
        let graph = self.graph;
        let mut arrivals: Map<usize, EdgeIndex> = Map::default();
        let mut pending = VecDeque::from([bundle]);
        while let Some(at) = pending.pop_front() {
            let edges = self.bundles[at].nodes.iter().flat_map(|&node| graph.edges_directed(node, Direction::Outgoing));
            // In a large graph each edge is a cache miss, which takes as long as several comparisons.
            for edge in edges.inspect(|_| self.analysis.steps += 4).filter(|edge| edge.target() <= target) {
                if edge.target() < target {
                    let next = self.bundle_of[edge.target().index()];
                    if next != bundle && !arrivals.contains_key(&next) {
                        arrivals.insert(next, edge.id());
                        pending.push_back(next);
                    }
                } else if at != bundle || !matches!(edge.weight(), Dependence::Memory(_)) {
                    let edges = graph.raw_edges();
                    let before =
                        |edge: &EdgeIndex| arrivals.get(&self.bundle_of[edges[edge.index()].source().index()]).copied();
                    let path = std::iter::successors(Some(edge.id()), before).map(|edge| &edges[edge.index()]);
                    let mut path: Vec<_> =
                        path.map(|edge| (graph[edge.source()], graph[edge.target()], edge.weight)).collect();
                    path.reverse();
                    return Some(path);
                }
            }
        }
        None
    }
}
