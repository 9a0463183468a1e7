//! Follows the pointers of one function, to find what each instruction touches.
//!
//! The analysis is insensitive to order: a value has the places that it may have at any time.

mod calls;
mod contexts;
mod counters;
mod export;
mod memory;
mod pointers;
mod tangle;

use grafter_automata::Span;

pub use counters::Counter;
pub use pointers::constant_places;
pub use tangle::Tangles;

use crate::catalog::Catalog;
use crate::effects::{Cause, Effects, Store, Transfer};
use crate::llvm::{Block, Opcode, SourcePoint, Value};
use crate::place::{Holder, Origin, Place, Places, Position};
use crate::program::{Callee, InstanceId, Resolved};
use crate::{Map, OrderedMap, Set, cfg, dispatch};

/// The function to analyse, and what is known around it.
pub struct Input<'a> {
    pub catalog: &'a Catalog,
    pub callees: &'a [Callee],
    pub instance: InstanceId,
    /// A normalised copy.
    pub function: Value,
    pub calls: &'a OrderedMap<Value, Resolved>,
    /// The parameter that is the node, in a traversal.
    pub node: Option<usize>,
}

/// The result of the analysis.
#[derive(Default)]
pub struct Flow {
    values: Map<Value, Places>,
    /// What each instruction does, if anything.
    pub effects: OrderedMap<Value, Effects>,
    /// Locals and allocations that an unknown pointer may point to.
    pub escaped: Set<Value>,
    /// The addresses that each local may hold.
    contents: Map<Value, Vec<(Span, Places)>>,
    /// By their stores.
    pub counters: Map<Value, Counter>,
    /// The phis that walk a chain of children, each with the load of its next value.
    pub chains: Map<Value, Value>,
    /// The phis that hold null or a child of an earlier round, each with the index that named the child then.
    pub trailing: OrderedMap<Value, Value>,
    /// For each traversal call, what the pointers that it finds through an argument may point to, by the argument and
    /// their offset from it.
    pub links: Map<Value, OrderedMap<(usize, i64), Places>>,
    /// By call and argument: the other objects that it reaches through the smart pointers in a local.
    pub held: Map<(Value, usize), Places>,
    /// The allocations that only this function's locals point to, and that it does not use as nodes.
    pub plain_blocks: Set<Value>,
    /// The objects that it finds a node in, whatever their types say.
    pub pools: Set<Origin>,
    /// The objects whose containers may give their storage to others.
    pub given_away: Set<Origin>,
    pub tangles: Tangles,
    /// Instructions evaluated.
    pub steps: usize,
}

struct Analysis<'a> {
    input: &'a Input<'a>,
    catalog: &'a Catalog,
    flow: Flow,
    parameters: Vec<Value>,
    headers: Set<Block>,
    /// The header of the innermost loop of each block.
    loops: Map<Block, Block>,
    vptr_loads: Set<Value>,
    changed: bool,
}

/// Analyses a function, and summarises it for its callers.
pub fn analyse(input: &Input) -> (Flow, Effects) {
    let (catalog, function) = (input.catalog, input.function);
    let control = function.control_flow();
    let (blocks, headers) = match &control {
        Some(all) => {
            (all.iter().map(|info| info.block).collect(), all.iter().filter_map(|i| i.innermost_loop).collect())
        }
        None => (function.blocks(), function.blocks().into_iter().collect()),
    };
    let vptr_loads = input.calls.keys().filter_map(|&call| dispatch::virtual_call(catalog, call)).map(|site| site.vptr);
    let mut analysis = Analysis {
        input,
        catalog,
        flow: Flow { counters: counters::find(function), ..Flow::default() },
        parameters: function.parameters(),
        headers,
        loops: control.iter().flatten().filter_map(|info| Some((info.block, info.innermost_loop?))).collect(),
        vptr_loads: vptr_loads.collect(),
        changed: true,
    };
    analysis.run(blocks);
    analysis.find_links();
    analysis.find_shared_storage();
    analysis.find_pools();
    analysis.find_tangles();
    let summary = analysis.summary();
    (analysis.flow, summary)
}

impl Flow {
    /// The places of an instruction that has been evaluated.
    pub fn places(&self, value: Value) -> Option<&Places> {
        self.values.get(&value)
    }
}

impl Analysis<'_> {
    fn run(&mut self, blocks: Vec<Block>) {
        let function = self.input.function;
        let visits = |block: Block| block.instructions().iter().any(|call| self.is_traversal_call(*call));
        let live = cfg::reaching(function, Block::successors, |b| b.terminator().is(Opcode::LLVMRet) || visits(b));
        let normal = cfg::reachable(live.iter().copied().chain([function.entry()]), cfg::normal_successors);
        // Clean-ups run only when a barrier throws or memory runs out, and then nothing about them matters.
        let blocks = blocks.into_iter().filter(|block| normal.contains(block));
        let code: Vec<_> = blocks.flat_map(|b| b.instructions().into_iter().map(move |at| (at, b))).collect();
        for (index, &parameter) in self.parameters.iter().enumerate().filter(|(_, p)| p.ty().may_hold_address()) {
            // On AArch64 two pointers may travel as one parameter, and offsets from them cannot be compared.
            let is_single = parameter.ty().is_pointer() || parameter.ty().int_width() == Some(64);
            let at = if is_single { Position::START } else { Position::ANYWHERE };
            self.flow.values.insert(parameter, Places::one(Place { at, ..Place::new(Origin::Parameter(index)) }));
        }
        let counted: Set<Value> = self.flow.counters.values().map(|counter| counter.load).collect();
        while std::mem::take(&mut self.changed) {
            self.flow.effects.clear();
            self.flow.steps += code.len();
            for &(instruction, block) in code.iter().filter(|(instruction, _)| !counted.contains(instruction)) {
                self.step(instruction, !live.contains(&block));
            }
            self.expose_containers();
        }
    }

    fn is_traversal_call(&self, call: Value) -> bool {
        matches!(self.input.calls.get(&call), Some(Resolved::Callee(id)) if self.input.callees[id.index()].is_traversal)
    }

    fn step(&mut self, instruction: Value, doomed: bool) {
        let Some(mut effects) = self.effects_of(instruction, doomed) else {
            if instruction.ty().may_hold_address() {
                let places = self.computed(instruction);
                self.define(instruction, places);
            }
            return;
        };
        if instruction.ty().may_hold_address() {
            self.define(instruction, effects.result.clone());
        }
        if doomed && effects.hazards.barrier.is_none() {
            // How far each pass had got is left open when the process aborts.
            effects.accesses.retain(|effect, _| !effect.action.writes());
            effects.resources.clear();
            effects.stores.clear();
            effects.captures.clear();
        }
        effects.stores.iter().for_each(|store| self.remember(store));
        let stored =
            effects.stores.iter().filter(|store| store.transfer == Transfer::Pointer).map(|store| &store.value);
        let heirs = effects.stores.iter().filter(|store| self.takes_known_storage(store)).map(|store| &store.target);
        for place in stored.chain(&effects.captures).chain(heirs.collect::<Vec<_>>()) {
            if let Origin::Local(object) | Origin::Fresh(Some(object)) = place.origin {
                self.changed |= self.flow.escaped.insert(object);
            }
        }
        self.flow.effects.insert(instruction, effects);
    }

    /// Whether a container gets storage into which other pointers may lead.
    fn takes_known_storage(&self, Store { target, value, transfer }: &Store) -> bool {
        let is_new = matches!(value.origin, Origin::Fresh(_)) && target.is_direct();
        *transfer == Transfer::Pointer
            && target.at.holder.is_some_and(|mark| matches!(mark.what, Holder::Container(_)))
            && !(self.is_tracked(target) || is_new || value.origin == target.origin)
    }

    /// Phis only grow, which ends the iteration. Other values are computed anew from them.
    fn define(&mut self, value: Value, places: Places) {
        if value.is(Opcode::LLVMPHI) {
            self.changed |= self.flow.values.entry(value).or_default().add_all(self.catalog, places);
        } else {
            self.flow.values.insert(value, places);
        }
    }

    fn places(&self, value: Value) -> Places {
        self.flow.values.get(&value).cloned().unwrap_or_else(|| constant_places(self.catalog, value))
    }

    fn mapped<I: IntoIterator<Item = Place>>(&self, value: Value, map: impl Fn(&Place) -> I) -> Places {
        Places::of(self.catalog, self.places(value).iter().flat_map(map))
    }

    /// None for an instruction that only computes a value.
    fn effects_of(&self, instruction: Value, doomed: bool) -> Option<Effects> {
        use Opcode::*;
        let mut effects = Effects::default();
        match instruction.opcode()? {
            LLVMCall | LLVMInvoke => return self.call_effects(instruction, doomed),
            LLVMLoad if instruction.is_simple_access() => self.load(instruction, &mut effects),
            LLVMStore if instruction.is_simple_access() => self.store(instruction, &mut effects),
            LLVMLandingPad | LLVMResume | LLVMUnreachable => return None,
            _ if instruction.has_effects() => {
                self.lose_track(&instruction.operands(), &mut effects);
                effects.block(Cause::Ordered, SourcePoint::of(instruction));
            }
            _ if self.hides_address(instruction) => self.lose_track(&instruction.operands(), &mut effects),
            _ => return None,
        }
        Some(effects)
    }

    /// Whether arithmetic makes something of an address from which it could be rebuilt. A difference is no such thing.
    fn hides_address(&self, instruction: Value) -> bool {
        use Opcode::*;
        let is_address =
            |value: Value| !value.is_constant() && self.places(value).iter().any(|p| self.is_traced(value, p));
        match instruction.opcode() {
            Some(LLVMSub) => is_address(instruction.operand(0)) != is_address(instruction.operand(1)),
            Some(
                LLVMAdd | LLVMMul | LLVMAnd | LLVMOr | LLVMXor | LLVMShl | LLVMLShr | LLVMAShr | LLVMUDiv | LLVMTrunc,
            ) => instruction.operands().into_iter().any(is_address),
            Some(LLVMPtrToInt | LLVMBitCast) => {
                !instruction.ty().may_hold_address() && is_address(instruction.operand(0))
            }
            _ => false,
        }
    }

    fn is_traced(&self, value: Value, place: &Place) -> bool {
        place.origin != Origin::Unknown && !value.is(Opcode::LLVMLoad) || matches!(place.origin, Origin::Local(_))
    }

    fn lose_track(&self, values: &[Value], effects: &mut Effects) {
        effects.captures.extend(values.iter().filter(|value| !value.is_block()).flat_map(|&value| self.places(value)));
        effects.result = Places::one(Place::unknown());
    }
}
