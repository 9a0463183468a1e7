//! Follows the pointers of one function, to find what each instruction touches.
//!
//! The analysis is insensitive to order: a value has the places that it may have at any time.

mod calls;
mod contexts;
mod counters;
mod export;
mod tangle;

use grafter_automata::{Mode, Span};

pub use counters::Counter;
pub use tangle::Tangles;

use crate::catalog::Catalog;
use crate::description::ContainerKind;
use crate::effects::{Cause, Datum, Effects, Size, Store, Transfer};
use crate::llvm::{Block, Opcode, SourcePoint, Value};
use crate::notes::Note;
use crate::place::{Holder, Hop, Offset, Origin, Place, Places};
use crate::program::{Callee, InstanceId, Resolved};
use crate::{Map, OrderedMap, OrderedSet, Set, cfg, dispatch};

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
    /// The allocations that only this function's locals point to, and that it does not use as nodes.
    pub plain_blocks: Set<Value>,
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

/// The places of a value that is not computed. An instruction that has not been evaluated has none.
pub fn constant_places(catalog: &Catalog, value: Value) -> Places {
    if !value.is_constant()
        || !value.ty().may_hold_address()
        || value.is_undefined()
        || value.is_zero()
        || value.as_int().is_some()
    {
        return Places::default();
    }
    if is_closed_constant(value, 4) {
        return Places::one(Place::new(Origin::Constant));
    }
    let base = value.ty().is_pointer().then(|| catalog.module.strip_offsets(value));
    Places::one(match base.filter(|(base, _)| base.is_variable()) {
        Some((base, offset)) => Place::new(Origin::Global(base)).moved(catalog, offset, &[], None, value),
        None => Place::unknown(),
    })
}

/// Whether a constant leads only to memory that never changes.
fn is_closed_constant(value: Value, depth: usize) -> bool {
    if value.is_variable() {
        let is_table = ["_ZTV", "_ZTI", "_ZTS"].iter().any(|prefix| value.name().starts_with(prefix));
        let leads_on = |initializer| depth > 0 && is_closed_constant(initializer, depth - 1);
        return is_table
            || value.is_read_only() && value.has_final_initializer() && value.initializer().is_some_and(leads_on);
    }
    value.is_function()
        || !value.is_global()
            && !value.is(Opcode::LLVMIntToPtr)
            && value.operands().iter().all(|&part| is_closed_constant(part, depth))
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
            self.flow.values.insert(parameter, Places::one(Place::new(Origin::Parameter(index))));
        }
        let counted: Set<Value> = self.flow.counters.values().map(|counter| counter.load).collect();
        while std::mem::take(&mut self.changed) {
            self.flow.effects.clear();
            self.flow.steps += code.len();
            for &(instruction, block) in code.iter().filter(|(instruction, _)| !counted.contains(instruction)) {
                self.step(instruction, !live.contains(&block));
            }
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
        for place in stored.chain(&effects.captures) {
            if let Origin::Local(object) | Origin::Fresh(Some(object)) = place.origin {
                self.changed |= self.flow.escaped.insert(object);
            }
        }
        self.flow.effects.insert(instruction, effects);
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

    /// The places of an instruction that touches no memory.
    fn computed(&mut self, value: Value) -> Places {
        use Opcode::*;
        let union = |all: &[Value]| Places::of(self.catalog, all.iter().flat_map(|&part| self.places(part)));
        match value.opcode() {
            Some(LLVMAlloca) => Places::one(Place::new(Origin::Local(value))),
            Some(LLVMGetElementPtr) => self.element(value),
            Some(LLVMPHI) => self.merged(value),
            Some(LLVMSelect) => union(&value.operands()[1..]),
            Some(LLVMIntToPtr) if value.operand(0).is_constant() || !value.operand(0).ty().may_hold_address() => {
                Places::one(Place::unknown())
            }
            Some(LLVMIntToPtr | LLVMPtrToInt | LLVMBitCast | LLVMAddrSpaceCast | LLVMFreeze)
                if value.operand(0).ty().may_hold_address() =>
            {
                self.places(value.operand(0))
            }
            Some(LLVMExtractValue | LLVMInsertValue | LLVMExtractElement | LLVMInsertElement | LLVMShuffleVector) => {
                union(&value.operands())
            }
            Some(LLVMCall) => match self.input.calls.get(&value) {
                Some(&Resolved::Marker(marker)) => {
                    self.mapped(value.operand(0), |p| [p.marked(self.catalog, marker, value)])
                }
                _ => Places::one(Place::unknown()),
            },
            _ => Places::one(Place::unknown()),
        }
    }

    fn element(&self, gep: Value) -> Places {
        let (module, source) = (self.catalog.module, gep.gep_source_type());
        let Some((constant, indices)) = module.gep_offset(gep) else {
            return self.mapped(gep.operand(0), |place| [place.spread(self.catalog, None), Place::unknown()]);
        };
        let mut scales: Vec<_> = indices.iter().map(|&(_, scale)| scale).filter(|&scale| scale != 0).collect();
        let stays = gep.operands().get(1).is_none_or(|first| first.is_zero());
        if !stays && self.catalog.is_node(source) {
            // A step to a neighbouring node, however fixed, leaves this one.
            scales.extend(module.size(source).filter(|&size| size != 0));
        }
        if constant < 0 && source.int_width() == Some(8) && self.catalog.has_embedded_nodes() {
            // This may lead from a node to the one that holds it.
            scales.push(1);
        }
        // An array of one element is often a flexible one.
        let array = source.sequence().filter(|&(_, length)| stays && length > 1).and_then(|_| module.size(source));
        if gep.operand(0).is_zero() {
            return Places::one(Place::unknown());
        }
        self.mapped(gep.operand(0), |place| [place.moved(self.catalog, constant, &scales, array, gep)])
    }

    fn merged(&mut self, phi: Value) -> Places {
        let catalog = self.catalog;
        if let Some(chain) = self.chain(phi) {
            return chain;
        }
        if let Some(trailing) = self.trailing(phi) {
            self.changed |= !self.flow.values.contains_key(&phi);
            return trailing;
        }
        let all = phi.incoming().into_iter().flat_map(|(value, _)| self.places(value));
        if self.headers.contains(&phi.block()) {
            // Its later values are evaluated after it, so one more round is needed to see them.
            let places = Places::of(catalog, all.map(|place| place.carried_by(catalog, phi)));
            self.changed |= !self.flow.values.contains_key(&phi);
            return places;
        }
        // What named the element of one round would seem to name that of a later loop's.
        let leaves_loop = phi.incoming().iter().any(|(_, from)| self.loops.get(from) != self.loops.get(&phi.block()));
        Places::of(catalog, all.map(|place| if leaves_loop { place.without_indices() } else { place }))
    }

    /// The places of `previous` in `for (child : children) { …; previous = child; }`.
    fn trailing(&mut self, phi: Value) -> Option<Places> {
        let header = Some(phi.block()).filter(|block| self.headers.contains(block) && phi.ty().is_pointer())?;
        let is_in_loop = |value: &Value| value.is_instruction() && self.loops.get(&value.block()) == Some(&header);
        let (mut web, mut done, mut sources) = (OrderedSet::from_iter([phi]), 0, Vec::new());
        while let Some(&value) = web.get_index(done) {
            match value.opcode().filter(|_| is_in_loop(&value)) {
                Some(Opcode::LLVMPHI) if value == phi || value.block() != header => web.extend(value.operands()),
                Some(Opcode::LLVMSelect) => web.extend(&value.operands()[1..]),
                _ => sources.extend(Some(value).filter(|value| !value.is_zero())),
            }
            done += 1;
        }
        let &[child] = &sources[..] else { return None };
        let places = self.flow.values.get(&child).filter(|_| is_in_loop(&child));
        let mut indices = places.into_iter().flat_map(Places::iter).map(|place| place.hops.last()?.index);
        let index =
            indices.next().flatten().filter(|index| is_in_loop(index) && indices.all(|other| other == Some(*index)));
        self.flow.trailing.shift_remove(&phi);
        self.flow.trailing.insert(phi, index?);
        Some(self.mapped(child, |place| [place.clone().trailed_by(phi)]))
    }

    /// The places of `p` in `for (p = first; …; p = p->next)`, where `next` is a child field.
    fn chain(&mut self, phi: Value) -> Option<Places> {
        let catalog = self.catalog;
        let link = |next: Value| {
            let (mark, inner) = catalog.module.strip_offsets(Some(next).filter(|v| v.is(Opcode::LLVMLoad))?.operand(0));
            let mut marks = vec![(mark, inner)];
            while let Some(Resolved::Marker(_)) = self.input.calls.get(&marks.last()?.0) {
                marks.push(catalog.module.strip_offsets(marks.last()?.0.operand(0)));
            }
            let (_, offset) = marks.pop().filter(|&(base, _)| base == phi)?;
            let start = Place::new(Origin::Parameter(0)).moved(catalog, offset, &[], None, phi);
            let slot =
                marks.iter().rev().try_fold(start, |place, &(mark, inner)| match self.input.calls.get(&mark)? {
                    &Resolved::Marker(marker) => {
                        Some(place.marked(catalog, marker, mark).moved(catalog, inner, &[], None, mark))
                    }
                    _ => None,
                })?;
            let hop = Hop { from: slot.at, repeated: true, index: Some(phi) };
            let is_plain_child = slot.is_direct() && hop.leads_to_node(catalog) && slot.is_held(catalog) == Some(true);
            (is_plain_child && hop.slot(catalog) == slot.at.span(catalog, Some(8))).then_some(hop)
        };
        let incoming: OrderedSet<Value> = phi.incoming().into_iter().map(|(value, _)| value).collect();
        let (next, hop) = incoming.iter().find_map(|&next| Some((next, link(next)?)))?;
        let &[first] = &incoming.into_iter().filter(|&value| value != next).collect::<Vec<_>>()[..] else {
            return None;
        };
        let control = self.input.function.control_flow()?;
        let order = |block| control.iter().position(|info| info.block == block);
        // Each round must take exactly one link.
        if phi.incoming().iter().any(|&(value, from)| (order(from) >= order(phi.block())) != (value == next)) {
            return None;
        }
        self.flow.chains.insert(phi, next);
        Some(self.mapped(first, |place| [self.repeat(&place.clone().without_indices(), hop)]))
    }

    fn repeat(&self, place: &Place, hop: Hop) -> Place {
        if place.at.offset == Offset::Exact(0) && place.at.field.is_none() {
            place.follow(self.catalog, hop)
        } else {
            Place { at: crate::place::Position::ANYWHERE, ..place.loosened(usize::MAX) }
        }
    }

    /// Where the pointer that is stored at `slot` points. `address` is the value that names the slot.
    fn loaded(&self, slot: &Place, address: Option<Value>) -> Vec<Place> {
        let catalog = self.catalog;
        let follow = |from| slot.follow(catalog, Hop { from, repeated: false, index: address });
        match (slot.origin, slot.is_held(catalog)) {
            (Origin::Constant, _) => vec![Place::new(Origin::Constant)],
            (Origin::Local(local), _) if self.is_tracked(slot) => {
                let span = slot.at.span(catalog, Some(8));
                let stored = self.flow.contents.get(&local).into_iter().flatten().filter(|(at, _)| at.overlaps(span));
                let unseen = self.flow.escaped.contains(&local).then(Place::unknown);
                stored.flat_map(|(_, places)| places.clone()).chain(unseen).collect()
            }
            (_, Some(true)) => vec![follow(slot.at)],
            (_, None) => vec![follow(slot.at), Place::unknown()],
            (Origin::Parameter(index), Some(false)) if Some(index) != self.input.node && slot.at.holder.is_none() => {
                // A data field of a node is a cross-link in every caller.
                vec![if slot.at.field.is_some() { Place::unknown() } else { follow(slot.at) }]
            }
            _ => vec![Place::unknown()],
        }
    }

    /// Whether `slot` is in a local whose contents are followed. A `unique_ptr` there is just a pointer.
    fn is_tracked(&self, slot: &Place) -> bool {
        matches!(slot.origin, Origin::Local(_))
            && slot.is_direct()
            && slot.at.holder.is_none_or(|mark| mark.what == Holder::Container(Some(ContainerKind::UniquePtr)))
    }

    /// The addresses that a store may put into memory.
    fn stored(&self, store: &Store) -> Vec<Place> {
        match store.transfer {
            Transfer::Bulk => self.loaded(&store.value, None),
            Transfer::Pointer | Transfer::Piece => vec![store.value.clone()],
        }
    }

    fn remember(&mut self, store: &Store) {
        let Origin::Local(local) = store.target.origin else { return };
        if !store.target.hops.is_empty() {
            return;
        }
        let (span, values) = (store.target.at.span(self.catalog, Some(8)), self.stored(store));
        let contents = self.flow.contents.entry(local).or_default();
        let at = contents.iter().position(|(known, _)| *known == span).unwrap_or_else(|| {
            contents.push((span, Places::default()));
            contents.len() - 1
        });
        self.changed |= contents[at].1.add_all(self.catalog, values.into_iter().map(Place::without_indices));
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

    fn size_of(&self, value: Value) -> Size {
        self.catalog.module.store_size(value.ty()).map_or(Size::Unknown, Size::Bytes)
    }

    /// Whether the type information of an access says that it is of a number.
    fn is_number(access: Value, value: Value) -> bool {
        !value.ty().is_pointer()
            && type_name(access)
                .is_some_and(|name| name != "omnipotent char" && !name.contains(' ') || name == "long long")
    }

    fn datum_of(&self, access: Value, address: Value, size: Size) -> Datum {
        match Datum::at(self.catalog, address, size, access.metadata("tbaa")) {
            Datum::Typed(None) if Note::BitField.is_on(access) => Datum::BitField,
            datum => datum,
        }
    }

    fn load(&self, load: Value, effects: &mut Effects) {
        let (address, size, site) = (load.operand(0), self.size_of(load), SourcePoint::of(load));
        let slots = self.places(address);
        for slot in slots.iter() {
            effects.touch(slot.clone(), Mode::Read, size, self.datum_of(load, address, size), site);
        }
        if self.vptr_loads.contains(&load) || type_name(load).is_some_and(|name| name == "vtable pointer") {
            effects.result = Places::one(Place::new(Origin::Constant));
        } else if Note::StorageLink.is_on(load) && slots.iter().all(Place::is_in_storage) {
            effects.result = slots;
        } else if Self::is_number(load, load) {
            effects.result = Places::one(Place::unknown());
        } else if load.ty().may_hold_address() {
            let values =
                slots.iter().flat_map(|slot| self.loaded(&slot.spread(self.catalog, size.bytes()), Some(address)));
            effects.result = Places::of(self.catalog, values);
        }
    }

    fn store(&self, store: Value, effects: &mut Effects) {
        let (value, site) = (store.operand(0), SourcePoint::of(store));
        let size = self.size_of(value);
        let is_number = Self::is_number(store, value);
        for target in self.places(store.operand(1)) {
            let typed = self.datum_of(store, store.operand(1), size);
            match self.flow.counters.get(&store) {
                Some(counter) => effects.touch(target.clone(), Mode::Add(counter.size), size, typed, site),
                // An object that changes its class changes what all its bytes mean.
                None if dispatch::stored_vtable(store).is_some() => {
                    effects.touch(target.clone(), Mode::Write, Size::Object, Datum::Class, site);
                }
                None => effects.touch(target.clone(), Mode::Write, size, typed, site),
            }
            if is_number {
                effects.captures.extend(self.places(value));
            } else if value.ty().may_hold_address() {
                let target = target.spread(self.catalog, size.bytes());
                let stores = self.places(value).into_iter();
                effects.stores.extend(stores.map(|value| Store {
                    target: target.clone(),
                    value,
                    transfer: Transfer::Pointer,
                }));
            } else if !value.is_constant() && value.ty().int_width().is_some() {
                let target = target.spread(self.catalog, size.bytes());
                effects.stores.insert(Store { target, value: Place::unknown(), transfer: Transfer::Piece });
            }
        }
    }
}

/// The name of the type that `!tbaa` gives an access.
fn type_name(access: Value) -> Option<String> {
    let ty = (*access.metadata("tbaa")?.metadata_operands().get(1)?)?;
    ty.metadata_operands().into_iter().flatten().find_map(Value::metadata_text)
}
