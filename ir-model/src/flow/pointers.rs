//! The places of values that are computed without touching memory.

use super::Analysis;
use crate::OrderedSet;
use crate::catalog::Catalog;
use crate::library::Library;
use crate::llvm::{Opcode, Value};
use crate::place::{Hop, Offset, Origin, Place, Places};
use crate::program::Resolved;

impl Analysis<'_> {
    /// The places of an instruction that touches no memory.
    pub(super) fn computed(&mut self, value: Value) -> Places {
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
            Some(LLVMExtractValue) if self.is_length_of_view(value) => Places::default(),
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

    /// Whether a value is the integer beside a pointer that a container's method returns.
    fn is_length_of_view(&self, part: Value) -> bool {
        let whole = part.operand(0);
        matches!(self.input.calls.get(&whole), Some(Resolved::Library(Library::Container { .. })))
            && part.ty().int_width().is_some()
            && whole.ty().members().is_some_and(|members| members.iter().any(|member| member.is_pointer()))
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
    pub(super) fn chain(&mut self, phi: Value) -> Option<Places> {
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

    pub(super) fn repeat(&self, place: &Place, hop: Hop) -> Place {
        if place.at.offset == Offset::Exact(0) && place.at.field.is_none() {
            place.follow(self.catalog, hop)
        } else {
            Place { at: crate::place::Position::ANYWHERE, ..place.loosened(usize::MAX) }
        }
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
