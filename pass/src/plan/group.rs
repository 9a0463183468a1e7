//! Groups the calls on one child, and merges the loops over the same children, while the graph stays acyclic.

use std::collections::VecDeque;

use grafter_ir_model::{CalleeId, Map};
use petgraph::Direction;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::analysis::Analysis;
use super::code::Id;
use super::dependence::{Dependence, DependenceGraph};
use super::logic::Condition;
use super::miss::{Miss, Obstacle};
use super::order;
use super::schedule::{self, Flag, Group, Guarded, Loop, Step};
use super::values::Class;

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

struct Grouper<'g, 'a, 'c> {
    analysis: &'g mut Analysis<'a, 'c>,
    graph: DependenceGraph,
    bundles: Vec<Bundle>,
    /// For each statement met so far.
    bundle_of: Vec<usize>,
}

impl Analysis<'_, '_> {
    pub fn plan_top_level(&mut self) -> Planned {
        let live = self.live_inside(None).into_iter().map(|id| Guarded { id, when: self.numbering.when[id] });
        self.plan_region(&live.collect::<Vec<_>>())
    }

    fn plan_region(&mut self, statements: &[Guarded]) -> Planned {
        let graph = self.dependence_graph(&statements.iter().map(|statement| statement.id).collect::<Vec<_>>());
        let mut grouper = Grouper { analysis: self, graph, bundles: Vec::new(), bundle_of: Vec::new() };
        let (mut misses, mut visits) = (Vec::new(), Vec::new());
        for (node, &statement) in statements.iter().enumerate() {
            misses.extend(grouper.add(NodeIndex::new(node), statement, &mut visits));
        }
        let Grouper { graph, bundles, bundle_of, .. } = grouper;
        misses.extend(bundles.iter().flat_map(|bundle| bundle.misses.iter().cloned()));
        let steps = bundles.into_iter().map(|bundle| bundle.step).collect();
        Planned { steps: order::order(self, &graph, steps, &bundle_of), misses }
    }

    fn plan_loop(&mut self, lanes: Vec<Guarded>) -> (Loop, Vec<Miss>) {
        let meanings: Vec<_> = (lanes.iter())
            .map(|lane| (self.logic.meaning(lane.when), self.logic.meaning(self.numbering.loops[&lane.id].0)))
            .collect();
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
        (Loop { lanes, flags, steps, repeat }, misses)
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
    /// Puts a statement into the first bundle that can take it, or into a new one. `visits` are those with calls.
    fn add(&mut self, node: NodeIndex, statement: Guarded, visits: &mut Vec<usize>) -> Option<Miss> {
        let calls = self.analysis.calls_in(statement.id);
        let (mut miss, mut full) = (None, Vec::new());
        for &bundle in visits.iter().filter(|_| !calls.is_empty()) {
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
        visits.retain(|bundle| !(self.analysis.code.is_host && full.contains(bundle)));
        let (step, misses) = if self.analysis.code.statements[statement.id].is_loop() {
            let (alone, misses) = self.analysis.plan_loop(vec![statement]);
            (Step::Loop(alone), misses)
        } else {
            (Step::Statement(statement), Vec::new())
        };
        visits.extend((!calls.is_empty()).then_some(self.bundles.len()));
        self.bundle_of.push(self.bundles.len());
        self.bundles.push(Bundle { nodes: vec![node], step, misses });
        miss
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
        match slots[first_free..].iter().position(may_share) {
            Some(slot) => slots[first_free + slot].push(call),
            None if slots.len() >= analysis.options.max_fused => return Err(Obstacle::MaxFused),
            None if slots.iter().filter(|slot| is_alike(slot)).count() >= analysis.options.max_repeats => {
                return Err(Obstacle::MaxRepeats);
            }
            None => slots.push(vec![call]),
        }
        Ok(Step::Group(Group { slots, ..Group::default() }))
    }

    /// A chain of dependences from the bundle to `target` that would become a cycle. A conflict in memory between two
    /// calls or loops is none by itself: it is kept inside the fused call or the merged loop.
    fn path_through_others(&mut self, bundle: usize, target: NodeIndex) -> Option<Vec<(Id, Id, Dependence)>> {
        let graph = &self.graph;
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
