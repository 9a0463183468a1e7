//! The functions of a module as the analysis sees them, and what they call.

mod callers;
mod describe;
mod hosts;
mod resolve;

use std::cell::OnceCell;
use std::rc::Rc;

use grafter_automata::{Automaton, Mode, Span};

pub use resolve::{Callee, CalleeId, Resolved, Target};

use crate::body::Body;
use crate::catalog::{Catalog, ClassId, DynamicType, VirtualSlot};
use crate::description::ContainerKind;
use crate::effects::{Action, Barrier, Cause, Datum, Effect, Effects};
use crate::flow::{self, Flow};
use crate::llvm::{Opcode, Position, Value};
use crate::lower::{Accesses, Root, View};
use crate::normalise::{Normaliser, is_traversal_call};
use crate::place::{Holder, Hop, Origin};
use crate::tags::{self, Tags};
use crate::{Map, OrderedMap, OrderedSet, Set, dispatch, flatten, likely, limits};

/// An analysed function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(usize);

/// Why a function is analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// Something calls it.
    Callee,
    /// It may hold a sequence of traversal calls.
    Host,
}

/// The parameters whose class is known.
type Known = Vec<(usize, DynamicType)>;

/// A function, specialised for the classes of some of its parameters.
pub struct Instance {
    function: Value,
    known: Known,
    node: Option<usize>,
    pub role: Role,
    /// None if it is too large.
    pub copy: Option<Value>,
    pub calls: OrderedMap<Value, Resolved>,
    pub flow: Option<Flow>,
    /// The virtual calls on the node that were made direct.
    resolved: OrderedSet<VirtualSlot>,
    summary: Effects,
    /// The callees that it is a target of.
    callees: Vec<CalleeId>,
    progress: Progress,
    body: Option<Option<Rc<Body>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unwanted,
    Unresolved,
    Stale,
    Analysed,
}

impl Instance {
    pub fn private_result(&self) -> Option<usize> {
        let is_own = ["sret", "noalias"].iter().all(|name| self.function.has_attribute(Position::Parameter(0), name));
        (is_own && self.summary.captures.iter().all(|place| place.origin != Origin::Parameter(0))).then_some(0)
    }
    /// Whether the effects of all that it does are known.
    pub fn is_all_seen(&self) -> bool {
        self.summary.hazards.barrier.is_none()
    }
}

/// The analysis of one module. It makes private copies of functions, which [`Program::discard`] erases.
pub struct Program<'a> {
    /// The classes and annotations.
    pub catalog: &'a Catalog,
    normaliser: Normaliser,
    instances: Vec<Instance>,
    instance_ids: Map<(Value, Role, Known), InstanceId>,
    callees: Vec<Callee>,
    callee_ids: Map<resolve::Key, CalleeId>,
    pending: Vec<InstanceId>,
    accesses: Accesses,
    plain_globals: Map<Value, bool>,
    mere_bases: OnceCell<Set<ClassId>>,
    steps: usize,
}

impl<'a> Program<'a> {
    /// Nothing is analysed until it is asked for.
    pub fn new(catalog: &'a Catalog) -> Self {
        let (normaliser, instances, instance_ids, callees, callee_ids, pending, accesses, plain_globals) =
            Default::default();
        Program {
            catalog,
            normaliser,
            instances,
            instance_ids,
            callees,
            callee_ids,
            pending,
            accesses,
            plain_globals,
            mere_bases: OnceCell::new(),
            steps: 0,
        }
    }

    /// Erases the private copies. No body may be used after this.
    pub fn discard(mut self) {
        self.normaliser.discard();
    }

    /// A call's possible targets.
    pub fn callee(&self, id: CalleeId) -> &Callee {
        &self.callees[id.index()]
    }

    /// The traversals that a callee's targets call.
    pub fn visits_of(&self, id: CalleeId) -> impl Iterator<Item = CalleeId> {
        let calls = self.callee(id).targets.iter().flat_map(|target| self.instances[target.instance.0].calls.values());
        let callees = calls.filter_map(|call| if let &Resolved::Callee(id) = call { Some(id) } else { None });
        callees.filter(|&id| self.callee(id).is_traversal)
    }

    /// The function that an instance is of.
    pub fn function(&self, id: InstanceId) -> Value {
        self.instances[id.0].function
    }

    /// Which parameter of an instance is its node.
    pub fn node_parameter(&self, id: InstanceId) -> Option<usize> {
        self.instances[id.0].node
    }

    /// Whether a call in a body only marks an address, which is its result.
    pub fn is_marker(&self, call: Value) -> bool {
        self.normaliser.marker(call).is_some()
    }

    /// The automaton, and what is needed to compare its tags.
    pub fn automaton(&mut self) -> (&mut Automaton, &Tags) {
        (&mut self.accesses.automaton, &self.accesses.tags)
    }

    /// Whether a global variable can hold no node.
    pub fn is_plain_global(&mut self, global: Value) -> bool {
        *self.plain_globals.entry(global).or_insert_with(|| self.catalog.is_plain_global(global))
    }

    /// Whether a class is likely to have objects of its own.
    pub fn is_likely(&self, ty: DynamicType) -> bool {
        !self.mere_bases.get_or_init(|| likely::mere_bases(self.catalog)).contains(&ty.class)
    }

    /// Whether code between top-level calls could touch a resource by plain loads and stores.
    pub fn is_declared_resource(&self, resource: usize) -> bool {
        !matches!(self.accesses.resources[resource], crate::effects::Resource::Library(_))
    }

    /// Whether a traversal may change the class of its own node.
    pub fn changes_class(&self, id: InstanceId) -> bool {
        let instance = &self.instances[id.0];
        instance.node.is_some_and(|node| changes_class(&instance.summary, node))
    }

    /// What makes an instance a barrier, if anything does.
    pub fn barrier(&self, id: InstanceId) -> Option<&Barrier> {
        self.instances[id.0].summary.hazards.barrier.as_ref()
    }

    /// The virtual methods whose visible overrides the analysis of `host` took to be all there are.
    pub fn assumed_closed(&self, host: InstanceId) -> OrderedSet<VirtualSlot> {
        let (mut reached, mut slots) = (OrderedSet::from_iter([host]), OrderedSet::default());
        let mut callees = OrderedSet::default();
        let mut done = 0;
        while let Some(instance) = reached.get_index(done).map(|id| &self.instances[id.0]) {
            slots.extend(instance.resolved.iter().copied());
            for (&at, call) in &instance.calls {
                // An override may declare other effects than the method does.
                if let Resolved::Declared(_) = call {
                    slots.extend(dispatch::virtual_call(self.catalog, at).map(|site| site.slot));
                }
                // Nothing is assumed of a barrier.
                if let &Resolved::Callee(id) = call
                    && self.callee(id).summary.hazards.barrier.is_none()
                    && callees.insert(id)
                {
                    slots.extend(self.callee(id).slot);
                    reached.extend(self.callee(id).targets.iter().map(|target| target.instance));
                }
            }
            done += 1;
        }
        slots.retain(|&slot| self.catalog.is_open(slot));
        slots
    }

    /// The guarded statements of an instance. None if it is too large or its control flow is not supported.
    pub fn body(&mut self, id: InstanceId) -> Option<Rc<Body>> {
        self.want(id);
        self.settle();
        if self.instances[id.0].body.is_none() {
            let instance = &self.instances[id.0];
            let view = View { catalog: self.catalog, node: instance.node.filter(|_| instance.is_all_seen()) };
            self.instances[id.0].body =
                Some(flatten::flatten(view, instance, &self.callees, &mut self.accesses).map(Rc::new));
            self.fill_call_states();
        }
        self.instances[id.0].body.clone().flatten()
    }

    /// Whether an instance has a normalised copy, which it lacks only past a budget.
    pub fn is_within_budget(&self, id: InstanceId) -> bool {
        self.instances[id.0].flow.is_some()
    }

    fn instance(&mut self, function: Value, role: Role, known: Known) -> InstanceId {
        if let Some(&id) = self.instance_ids.get(&(function, role, known.clone())) {
            return id;
        }
        let (catalog, node) = (self.catalog, self.catalog.node_parameter(function));
        let mut resolved = OrderedSet::default();
        let copy = if node.is_none() && known.is_empty() && role == Role::Callee {
            self.normaliser.normalised(catalog, function)
        } else {
            let inlines_on = node.filter(|_| role == Role::Callee);
            self.normaliser
                .specialised(catalog, function, &known, inlines_on, &mut resolved)
                .inspect(|&copy| prepare(catalog, copy))
        };
        let id = InstanceId(self.instances.len());
        self.instance_ids.insert((function, role, known.clone()), id);
        let (calls, summary, callees) = Default::default();
        let progress = Progress::Unwanted;
        self.instances.push(Instance {
            function,
            known,
            node,
            role,
            copy,
            calls,
            flow: None,
            resolved,
            summary,
            callees,
            progress,
            body: None,
        });
        id
    }

    /// The instance of a function for a node of class `ty`. Most do not care, and are shared by all classes.
    fn instance_on(&mut self, function: Value, mut known: Known, ty: Option<DynamicType>) -> InstanceId {
        let general = self.instance(function, Role::Callee, known.clone());
        let Instance { copy: Some(copy), node: Some(node), .. } = self.instances[general.0] else { return general };
        let on_node = |call: &Value| {
            dispatch::virtual_call(self.catalog, *call).is_some_and(|site| {
                self.catalog.module.strip_offsets(call.operand(site.this)).0 == copy.parameters()[node]
            })
        };
        let Some(ty) = ty.filter(|_| copy.calls().iter().any(on_node)) else { return general };
        known.push((node, ty));
        self.instance(function, Role::Callee, known)
    }

    fn want(&mut self, id: InstanceId) {
        if self.instances[id.0].progress == Progress::Unwanted {
            self.instances[id.0].progress = Progress::Unresolved;
            self.pending.push(id);
        }
    }

    /// Analyses until no summary grows. Callees go first, so most functions are analysed once.
    fn settle(&mut self) {
        while let Some(&id) = self.pending.last() {
            if self.instances[id.0].progress == Progress::Unresolved {
                self.instances[id.0].progress = Progress::Stale;
                self.resolve_calls(id);
                continue;
            }
            self.pending.pop();
            self.instances[id.0].progress = Progress::Analysed;
            let summary = self.analyse(id);
            if self.instances[id.0].summary.absorb(self.catalog, &summary) {
                self.instances[id.0].callees.clone().into_iter().for_each(|callee| self.publish(id, callee));
            }
        }
    }

    fn analyse(&mut self, id: InstanceId) -> Effects {
        let instance = &self.instances[id.0];
        let name = || self.catalog.name_of(instance.function);
        let Some(function) = instance.copy.filter(|_| self.steps < limits::ANALYSIS_STEPS) else {
            let mut summary = Effects::default();
            summary.block(Cause::TooLarge(name()), None);
            self.instances[id.0].flow = None;
            return summary;
        };
        let input = flow::Input {
            catalog: self.catalog,
            callees: &self.callees,
            instance: id,
            function,
            calls: &instance.calls,
            node: instance.node,
        };
        let (flow, mut summary) = flow::analyse(&input);
        if instance.known.iter().any(|&(parameter, _)| changes_class(&summary, parameter)) {
            summary.block(Cause::Unsupported(name()), None);
        }
        self.steps += flow.steps + flow.effects.values().map(|effects| effects.accesses.len()).sum::<usize>();
        for &origin in &flow.pools {
            if let Origin::Global(global) = origin {
                self.plain_globals.insert(global, false);
            }
        }
        self.instances[id.0].flow = Some(flow);
        summary
    }

    /// Adds an instance's summary to a callee's, and has the callers analysed again if that grows.
    fn publish(&mut self, id: InstanceId, to: CalleeId) {
        if self.callees[to.index()].absorb(self.catalog, id, &self.instances[id.0].summary) {
            for caller in self.callees[to.index()].callers.clone() {
                if self.instances[caller.0].progress == Progress::Analysed {
                    self.instances[caller.0].progress = Progress::Stale;
                    self.pending.insert(0, caller);
                }
            }
        }
    }

    /// Gives each call's state the accesses that its targets make on the node, as in the paper's algorithm 1.
    fn fill_call_states(&mut self) {
        while let Some((id, offset)) = self.accesses.unfilled.pop() {
            let (state, callee) = (self.accesses.calls[&(id, offset)], &self.callees[id.index()]);
            let targets: OrderedSet<_> =
                callee.targets.iter().map(|target| (target.instance, callee.node_adjustment(target))).collect();
            for (instance, adjust) in targets.into_iter().map(|(id, adjust)| (&self.instances[id.0], adjust)) {
                let view = View { catalog: self.catalog, node: instance.node };
                for (effect, &site) in instance.summary.accesses.iter().filter(|(effect, _)| is_on_node(view, effect)) {
                    let effect =
                        Effect { place: effect.place.clone().shifted(self.catalog, offset + adjust), ..*effect };
                    let site = self.accesses.effect_site(&effect, site);
                    for (_, path) in self.accesses.paths(view, &effect, site, |_| None) {
                        self.accesses.automaton.add_path(state, &path);
                    }
                }
            }
            if callee.slot.is_some_and(|slot| self.catalog.is_open(slot)) {
                // An override that was compiled without the pass may touch the fields that its class adds.
                let path = self.accesses.whole(Mode::Write, tags::Kind::Added);
                self.accesses.automaton.add_path(state, &path);
            }
        }
    }
}

/// Whether an effect belongs in a traversal's automaton. The others go into its callers' summaries.
fn is_on_node(view: View, effect: &Effect) -> bool {
    view.root(&effect.place) == Some(Root::Node) && !view.strays(&effect.place)
}

fn changes_class(summary: &Effects, parameter: usize) -> bool {
    summary.accesses.keys().any(|Effect { place, action }| {
        let may_be_it = place.origin == Origin::Parameter(parameter) && (place.hops.is_empty() || place.has_link())
            || place.origin == Origin::Unknown && place.hops.is_empty();
        matches!(action, Action::Touch { datum: Datum::Class, .. }) && may_be_it && place.at.field.is_none()
    })
}

/// Puts a copy into the form that flattening needs.
fn prepare(catalog: &Catalog, copy: Value) {
    for block in copy.blocks() {
        let ends_here = block.successors().is_empty() && !block.terminator().is(Opcode::LLVMRet);
        if ends_here && block.instructions().into_iter().any(|at| at.is_call() && is_traversal_call(catalog, at)) {
            block.split_terminator();
        }
    }
    copy.close_loops();
}

impl Callee {
    /// The bytes through which the callee's accesses go, from a pointer argument. None if it makes none.
    pub fn extent(&self, catalog: &Catalog, argument: usize) -> Option<Span> {
        let view = View { catalog, node: None };
        self.effects_through(argument).map(|effect| view.first_span(effect)).reduce(Span::hull)
    }

    /// Whether it uses a container there that may point into itself, as a list or a short string does.
    pub fn may_come_back_to(&self, argument: usize) -> bool {
        let is_apart = |kind| matches!(kind, Some(ContainerKind::Vector | ContainerKind::UniquePtr));
        self.effects_through(argument).any(|Effect { place, .. }| {
            let holder = place.hops.first().and_then(Hop::holder);
            matches!(holder, Some(Holder::Container(kind)) if !is_apart(kind)) || place.hops.is_empty() && place.below
        })
    }

    /// Whether all its accesses are straight to what its arguments point to, or to variables.
    pub(crate) fn follows_nothing(&self) -> bool {
        let is_flat = |effect: &Effect| effect.place.is_direct() && matches!(effect.action, Action::Touch { .. });
        !self.is_traversal && self.summary.accesses.keys().all(is_flat)
    }

    fn effects_through(&self, argument: usize) -> impl Iterator<Item = &Effect> {
        self.summary.accesses.keys().filter(move |effect| effect.place.origin == Origin::Parameter(argument))
    }
}
