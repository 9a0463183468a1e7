//! Plans the fusion of a module: a schedule for each function that holds a call sequence, and then one for each
//! class and sequence that those lead to.

pub mod ahead;
mod alias;
mod analysis;
pub mod apart;
mod cases;
mod check;
pub mod code;
mod dependence;
mod diagram;
mod draw;
mod group;
pub mod logic;
mod miss;
mod number;
mod order;
mod reuse;
pub mod schedule;
pub mod sequence;
mod unit;
mod values;
mod variants;

use std::collections::VecDeque;
use std::rc::Rc;

use grafter_ir_model::body::Body;
use grafter_ir_model::llvm::{Position, Value};
use grafter_ir_model::{DynamicType, InstanceId, Map, OrderedMap, OrderedSet, Program, Set, VirtualSlot};
use typed_arena::Arena;

pub use unit::Unit;

use self::alias::Clashes;
use self::schedule::Schedule;
use self::sequence::{Sequence, Signature};
use self::variants::Subsets;
use crate::options::Options;
use crate::refusal::{Reason, Refusal};
use crate::{limits, runtime};

pub type UnitId = usize;

/// The general unit for some functions, and the one for a null node if they test for that.
type Units = (UnitId, Option<UnitId>);

/// The functions that are fused, each with what it adds to the node.
type Members = Vec<(InstanceId, i64)>;

/// Which fused function runs a sequence.
#[derive(Default)]
pub struct Dispatch {
    /// By vptr. A sequence without virtual calls has one arm, with no type.
    pub arms: Vec<(Option<DynamicType>, UnitId)>,
    /// For a null node, if the calls test for that.
    pub null: Option<UnitId>,
    /// Why some classes, or all, have no arm.
    pub refusals: Vec<Refusal>,
}

/// A function that holds top-level calls.
pub struct Host<'a> {
    pub function: Value,
    pub unit: Result<Unit<'a>, Refusal>,
    /// The methods whose visible overrides were taken to be all there are.
    pub closed: OrderedSet<VirtualSlot>,
}

#[derive(Default)]
pub struct Plan<'a> {
    pub hosts: Vec<Host<'a>>,
    pub sequences: OrderedMap<Sequence, Dispatch>,
    pub units: Vec<Unit<'a>>,
}

pub struct Planner<'a, 'p, 'c> {
    program: &'p mut Program<'c>,
    options: &'p Options,
    bodies: &'a Arena<Rc<Body>>,
    plan: Plan<'a>,

    known: Map<(Members, Signature), Result<Units, Refusal>>,
    subsets: Subsets,
    clashes: Clashes,
    growth: Growth,
    /// That of all hosts so far. Each has an allowance, so many hosts over the same traversals need a bound too.
    total: Growth,
    steps: usize,
}

/// The size of the code for one host, or for the module.
#[derive(Default)]
struct Growth {
    counted: Set<(InstanceId, Option<DynamicType>)>,
    /// That of the traversals, once for each class that runs them.
    own: usize,
    fused: usize,
}

impl Dispatch {
    pub fn units(&self) -> OrderedSet<UnitId> {
        self.arms.iter().map(|arm| arm.1).chain(self.null).collect()
    }
}

/// The sequences that a schedule calls.
pub fn calls(schedule: &Schedule) -> impl Iterator<Item = &Sequence> {
    schedule.groups().flat_map(|group| &group.variants).filter_map(|variant| variant.sequence.as_ref())
}

impl Plan<'_> {
    /// The fused functions of a sequence, unless it has none.
    pub fn dispatch(&self, sequence: &Sequence) -> Option<&Dispatch> {
        self.sequences.get(sequence).filter(|dispatch| !dispatch.arms.is_empty())
    }

    /// Whether fusing a top-level sequence saves visits below its first node.
    pub fn pays(&self, sequence: &Sequence) -> bool {
        let units = self.dispatch(sequence).into_iter().flat_map(Dispatch::units);
        let mut below = units.flat_map(|unit| calls(&self.units[unit].schedule));
        !sequence.is_lone() && below.any(|next| !next.is_lone() && self.dispatch(next).is_some())
    }

    /// The indices of `starts`, and of the sequences that they lead to.
    pub fn reach<'s>(&self, starts: impl IntoIterator<Item = &'s Sequence>) -> OrderedSet<usize> {
        let mut found: OrderedSet<_> =
            starts.into_iter().filter_map(|start| self.sequences.get_index_of(start)).collect();
        let mut done = 0;
        while let Some(&index) = found.get_index(done) {
            let next = self.sequences[index].units().into_iter().flat_map(|unit| calls(&self.units[unit].schedule));
            found.extend(next.filter_map(|next| self.sequences.get_index_of(next)));
            done += 1;
        }
        found
    }
}

impl<'a, 'p, 'c> Planner<'a, 'p, 'c> {
    pub fn plan(
        program: &'p mut Program<'c>,
        options: &'p Options,
        bodies: &'a Arena<Rc<Body>>,
        hosts: &[Value],
    ) -> Plan<'a> {
        let (plan, known, subsets, clashes, growth, total) = Default::default();
        let mut planner = Planner { program, options, bodies, plan, known, subsets, clashes, growth, total, steps: 0 };
        hosts.iter().for_each(|&function| planner.add_host(function));

        planner.plan
    }

    fn add_host(&mut self, function: Value) {
        let Some(instance) = self.program.host(function) else { return };
        (self.subsets, self.growth) = Default::default();
        let mut unit = self.host_unit(instance);
        let closed = self.program.assumed_closed(instance);
        let module = self.program.catalog.module;
        if !closed.is_empty() && !runtime::has_notes(module) {
            unit = Err(Refusal { subject: Some(module.triple()), ..Refusal::new(Reason::Target, &[]) });
        }
        let starts: VecDeque<_> = unit.iter().flat_map(|unit| calls(&unit.schedule)).cloned().collect();
        self.plan.hosts.push(Host { function, unit, closed });
        if !starts.iter().all(Sequence::is_lone) {
            let for_size = usize::from(function.has_attribute(Position::Function, "optsize"));
            self.explore(starts, for_size);
            self.share_with_recursion(for_size);
        }
    }

    /// Breadth first, so that a budget cuts the least: sequences with all calls active, then others, then lone passes.
    fn explore(&mut self, starts: VecDeque<Sequence>, for_size: usize) {
        let (lone, starts) = starts.into_iter().partition(Sequence::is_lone);
        let (mut queues, mut seen) = ([starts, VecDeque::new(), lone], Set::default());
        let growth = self.options.max_growth.unwrap_or(limits::GROWTH[for_size]);
        while let Some(sequence) = queues.iter_mut().find_map(VecDeque::pop_front) {
            if self.plan.dispatch(&sequence).is_some() || !seen.insert(sequence.clone()) {
                continue;
            }
            let allowed = |of: &Growth| growth * of.own.max(limits::GROWTH_FLOOR[for_size]);
            // A pass by itself is copied about once, so it needs little room.
            let fits = if sequence.is_lone() {
                growth > 0 && for_size == 0
            } else {
                self.growth.fused < allowed(&self.growth)
            };
            let has_room = fits && self.total.fused < limits::HOSTS * allowed(&self.total);
            let dispatch = if has_room && seen.len() <= limits::SEQUENCES {
                self.dispatch(&sequence)
            } else {
                Dispatch {
                    refusals: vec![Refusal::new(Reason::MaxGrowth, &self.names(&sequence))],
                    ..Dispatch::default()
                }
            };
            for group in dispatch.units().into_iter().flat_map(|unit| self.plan.units[unit].schedule.groups()) {
                for (index, variant) in group.variants.iter().enumerate() {
                    queues[if variant.slots.len() == 1 { 2 } else { index.min(1) }].extend(variant.sequence.clone());
                }
            }
            self.plan.sequences.insert(sequence, dispatch);
        }
    }

    fn names(&self, sequence: &Sequence) -> Vec<String> {
        sequence.callees.iter().map(|&callee| self.program.callee(callee).name.clone()).collect()
    }

    fn dispatch(&mut self, sequence: &Sequence) -> Dispatch {
        let (catalog, mut dispatch) = (self.program.catalog, Dispatch::default());
        let first_virtual =
            sequence.callees.iter().map(|&id| self.program.callee(id)).find(|callee| callee.slot.is_some());
        let mut types: Vec<_> =
            first_virtual.map_or(vec![None], |callee| callee.targets.iter().map(|t| t.ty).collect());
        // An abstract class has objects only during construction, for which the original calls will do.
        types.retain(|ty| ty.is_none_or(|ty| !catalog.is_abstract(ty) && catalog.address_point(ty).is_some()));
        for ty in types {
            let targets = sequence.callees.iter().map(|&callee| self.program.target(callee, ty));
            let Some(members) =
                targets.map(|target| target.map(|t| (t.instance, t.adjust))).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let key = (members, sequence.signature.clone());
            let units = self.known.get(&key).cloned().unwrap_or_else(|| self.add_units(&key.0, sequence));
            for &(instance, _) in key.0.iter().filter(|member| self.growth.counted.insert((member.0, ty))) {
                let size = self.program.body(instance).map_or(0, |body| body.size);
                self.growth.own += size;
                self.total.own += if self.total.counted.insert((instance, ty)) { size } else { 0 };
            }
            match &units {
                &Ok((unit, null)) => {
                    dispatch.arms.push((ty, unit));
                    dispatch.null = null.filter(|_| ty.is_none());
                }
                Err(refusal) => dispatch.refusals.push(refusal.clone()),
            }
            self.known.insert(key, units);
        }
        dispatch
    }
}
