//! Makes one instruction into a statement, with its footprint.

use grafter_automata::{Mode, Span};

use super::{Flattener, copy, plain};
use crate::body::{Call, GuardId, Kind, Object, Operation, Statement};
use crate::effects::{Action, Datum, Effect, Site, Size};
use crate::library::Library;
use crate::llvm::{Block, Opcode, Value};
use crate::lower::{Footprint, Pointee, Root};
use crate::place::{Offset, Origin, Place, Places};
use crate::program::{CalleeId, Resolved};
use crate::{OrderedSet, cfg, dispatch, tags};

impl Flattener<'_> {
    /// What a call calls, if that is a traversal.
    pub(super) fn traversal(&self, call: Value) -> Option<CalleeId> {
        let &Resolved::Callee(id) = self.instance.calls.get(&call)? else { return None };
        self.callees[id.index()].is_traversal.then_some(id)
    }

    pub(super) fn statement(&mut self, instruction: Value, guard: GuardId) -> Statement {
        let result = self.body.values.get(&instruction).copied();
        let resolved = self.instance.calls.get(&instruction);
        if let (Some(Resolved::Marker(_)), Some(result)) = (resolved, result) {
            return copy(guard, result, self.operand(instruction.operand(0)), false, instruction);
        }
        self.body.size +=
            usize::from(!matches!(self.operation(instruction, true), Operation::Sum(_, terms) if terms.len() == 1));
        let mut statement = Statement {
            result,
            hazards: self.hazards(instruction),
            pinned: instruction.is(Opcode::LLVMAlloca) || matches!(resolved, Some(Resolved::Library(Library::Frame))),
            ..plain(guard, Kind::Instruction(Operation::Opaque), instruction)
        };
        let operands = if let Some(callee) = self.traversal(instruction) {
            let vptr = dispatch::virtual_call(self.view.catalog, instruction).map(|site| site.vptr);
            statement.footprint = self.footprint(&[instruction].into_iter().chain(vptr).collect::<Vec<_>>(), false);
            statement.kind = Kind::Call(self.call(instruction, callee));
            instruction.arguments()
        } else {
            statement.footprint = self.footprint(&[instruction], self.is_host());
            if let Some(counter) = self.flow.counters.get(&instruction) {
                statement.kind = Kind::Count { load: counter.load, sum: counter.sum };
                vec![counter.amount, instruction.operand(1)]
            } else {
                statement.kind = Kind::Instruction(self.operation(instruction, statement.is_pure()));
                instruction.operands().into_iter().filter(|operand| !operand.is_block()).collect()
            }
        };
        statement.operands = operands.into_iter().map(|operand| self.operand(operand)).collect();
        statement
    }

    /// Code `between_calls` at the top level may touch what functions with declared effects rely on.
    pub(super) fn footprint(&mut self, instructions: &[Value], between_calls: bool) -> Footprint {
        let (flow, catalog) = (self.flow, self.view.catalog);
        let mut footprint = Footprint::default();
        for (&instruction, effects) in instructions.iter().filter_map(|at| Some((at, flow.effects.get(at)?))) {
            for (effect, &site) in &effects.accesses {
                for place in flow.tangles.names_in(catalog, instruction, &effect.place) {
                    self.add_slot_reads(&mut footprint, &place, site);
                    self.add_effect(&mut footprint, &Effect { place, action: effect.action }, site, Some(instruction));
                }
            }
            for ((resource, mode), &site) in &effects.resources {
                footprint.add(self.accesses.resource_term(resource, *mode, site));
            }
        }
        let is_hidden = |root: Root| matches!(root, Root::Local(object) if !flow.escaped.contains(&object));
        let shared =
            footprint.terms.iter().filter(|term| !is_hidden(term.root) && !matches!(term.root, Root::Resource(_)));
        if let Some(term) = shared.max_by_key(|term| term.writes()).filter(|_| between_calls) {
            let (mode, site) = (if term.writes() { Mode::Write } else { Mode::Read }, term.site);
            let path = self.accesses.whole(mode, tags::Kind::Any);
            footprint.add(self.accesses.term(Root::Resources { library: false }, path, site));
        }
        footprint
    }

    /// An access below a child also depends on the child field, so that even a store to that field through an unknown
    /// pointer keeps its place among them.
    fn add_slot_reads(&mut self, footprint: &mut Footprint, place: &Place, site: Site) {
        let Some(hop) =
            place.hops.first().filter(|hop| hop.child_field().is_some() && !hop.is_embedded(self.view.catalog))
        else {
            return;
        };
        if hop.from.holder.is_some_and(|mark| mark.size == Some(8))
            && !hop.repeated
            && self.view.root(place) == Some(Root::Node)
        {
            let slot = Place { origin: place.origin, hops: Vec::new(), below: false, at: hop.from };
            let ty = hop.index.and_then(|address| {
                address.users().into_iter().find(|user| user.is(Opcode::LLVMLoad))?.metadata("tbaa")
            });
            if ty.is_some() {
                let action = Action::Touch { mode: Mode::Read, size: Size::Bytes(8), datum: Datum::Typed(ty) };
                self.add_effect(footprint, &Effect { place: slot, action }, site, None);
            }
        }
    }

    fn add_effect(&mut self, footprint: &mut Footprint, effect: &Effect, site: Site, instruction: Option<Value>) {
        let site = self.accesses.effect_site(effect, site);
        let values = &self.body.values;
        let address = instruction.and_then(|at| self.address_of(at, effect));
        let address = address.and_then(|(pointer, size)| Some((*values.get(&pointer)?, size)));
        for (root, path) in self.accesses.paths(self.view, effect, 0, |index| values.get(&index).copied()) {
            // Code that the analysis has not seen may have given a buffer to another container.
            let may_have_moved = self.is_host()
                && self.is_exposed(&effect.place)
                && effect.place.is_in_storage()
                && !self.instance.is_all_seen();
            let root = if may_have_moved { Root::Unknown } else { root };
            self.note_object(root);
            footprint.add(crate::Term { address, ..self.accesses.term(root, path, site) });
        }
    }

    /// A pointer, and a number of bytes from it that an instruction's effect stays within.
    fn address_of(&self, instruction: Value, effect: &Effect) -> Option<(Value, i64)> {
        let Action::Touch { mode, size: Size::Bytes(size), .. } = effect.action else { return None };
        match (instruction.opcode()?, self.instance.calls.get(&instruction)) {
            (Opcode::LLVMLoad, _) => Some((instruction.operand(0), size)),
            (Opcode::LLVMStore, _) => Some((instruction.operand(1), size)),
            (_, Some(Resolved::Library(Library::Copy | Library::Fill))) => {
                Some((instruction.operand(usize::from(mode == Mode::Read)), size))
            }
            (_, Some(Resolved::Callee(callee))) if effect.place.is_in_storage() => {
                // A helper that follows no pointer reaches a buffer only through an argument that points into one.
                let callee = Some(&self.callees[callee.index()]).filter(|callee| callee.follows_nothing())?;
                let is_in_storage = |&(_, argument): &(usize, Value)| {
                    self.flow.places(argument).is_some_and(|all| all.iter().any(|place| !place.is_direct()))
                };
                let mut arguments = instruction.arguments().into_iter().enumerate().filter(is_in_storage);
                let (index, argument) = arguments.next().filter(|_| !self.flow.tangles.reshape())?;
                let extent = callee.extent(self.view.catalog, index)?;
                let is_sole = arguments.next().is_none() && effect.place.origin != Origin::Unknown;
                (is_sole && extent.is_bounded() && extent.start >= 0).then_some((argument, extent.end))
            }
            _ => None,
        }
    }

    fn is_exposed(&self, place: &Place) -> bool {
        !matches!(place.origin, Origin::Local(object) if !self.flow.escaped.contains(&object))
    }

    fn note_object(&mut self, root: Root) {
        if let Root::Local(object) = root {
            let (catalog, escaped) = (self.view.catalog, self.flow.escaped.contains(&object));
            let flow = self.flow;
            let plain = || match object.is(Opcode::LLVMAlloca) {
                true => catalog.is_plain(object.allocated_type()) && !flow.pools.contains(&Origin::Local(object)),
                false => flow.plain_blocks.contains(&object),
            };
            self.body.objects.entry(object).or_insert_with(|| Object { escaped, plain: plain() });
        }
    }

    fn call(&mut self, call: Value, id: CalleeId) -> Call {
        let callee = &self.callees[id.index()];
        let pointees = call.arguments().into_iter().enumerate().map(|(index, argument)| {
            let extent =
                if Some(index) == callee.node { Some(Span::ALL) } else { callee.extent(self.view.catalog, index) };
            let constant = || crate::flow::constant_places(self.view.catalog, argument);
            let places = self.flow.places(argument).cloned().unwrap_or_else(constant);
            let held = self.flow.held.get(&(call, index)).map(|held| self.pointees(held, Span::ALL));
            extent.map(|extent| self.pointees(&places, extent)).into_iter().chain(held).flatten().collect()
        });
        let pointees: Vec<Vec<Pointee>> = pointees.collect();
        let links = self.flow.links.get(&call).into_iter().flatten();
        let links: Vec<_> = links.map(|(&link, places)| (link, self.pointees(places, Span::ALL))).collect();
        let all = pointees.iter().chain(links.iter().map(|link| &link.1));
        all.flatten().for_each(|pointee| self.note_object(pointee.root));
        let receiver = callee.node.and_then(|node| self.flow.places(call.operand(node))?.iter().next());
        let child = receiver.and_then(|place| place.hops.iter().find_map(|hop| hop.child_field()));
        let (catalog, child) = (self.view.catalog, child.map(|field| self.view.catalog.field(field)));
        let child_size =
            child.and_then(|field| field.child_class).map_or(0, |class| catalog.class(class).facts.size as i64);
        let may_be_null = callee.slot.is_none() || call.block() != call.block().function().entry();
        let child = child.map(|field| field.facts.name.clone());
        Call {
            callee: id,
            pointees,
            links,
            child,
            child_size,
            may_be_null,
            may_be_tail: !(callee.slot.is_some() && is_combined(call, call)) && self.may_be_tail(call),
        }
    }

    fn pointees(&self, places: &Places, extent: Span) -> Vec<Pointee> {
        let catalog = self.view.catalog;
        let names = places.iter().flat_map(|place| self.flow.tangles.names(catalog, place));
        let pointee = |place: Place| {
            // A buffer that has been given away may now be a node's.
            let may_have_moved = self.is_host()
                && !place.is_direct()
                && self.is_exposed(&place)
                && (!self.instance.is_all_seen()
                    || place.is_in_storage() && self.flow.given_away.contains(&place.origin));
            let root = if may_have_moved { Root::Unknown } else { self.view.root(&place)? };
            let span = match (place.hops.first(), place.at.offset) {
                _ if place.has_link() => Span::ALL,
                (Some(hop), _) if !hop.repeated => hop.slot(catalog),
                (None, Offset::Exact(offset)) if extent.is_bounded() && !place.below => extent.shifted(offset),
                (None, _)
                    if !place.below && place.at.field.is_some_and(|mark| catalog.field(mark.what).facts.aggregate) =>
                {
                    place.at.span(catalog, None)
                }
                _ => Span::ALL,
            };
            let stays_inside = place.hops.first().is_some_and(|hop| !hop.repeated) || !place.below && span != Span::ALL;
            let below =
                place.has_child_hop() || place.below && !place.is_in_storage() || root == Root::Node && !stays_inside;
            Some(Pointee { root, span, below })
        };
        names.filter_map(pointee).collect()
    }

    /// Whether some path from a call to the return does nothing that must follow the call. LLVM turns more than plain
    /// tail calls into loops, such as `1 + count(next)`, so any arithmetic and loads are allowed.
    fn may_be_tail(&self, call: Value) -> bool {
        let must_follow = |at: Value| {
            self.flow.effects.get(&at).is_some_and(|effects| {
                let is_shared = |effect: &Effect| {
                    effect.action.writes() && !matches!(effect.place.origin, Origin::Local(_) | Origin::Fresh(_))
                };
                effects.hazards.barrier.is_some()
                    || effects.accesses.keys().any(is_shared)
                    || at.is_call()
                        && effects.hazards.observable
                        && self.traversal(at).is_none()
                        && matches!(self.instance.calls.get(&at), Some(Resolved::Declared(_)))
            })
        };
        if std::iter::successors(call.next_instruction(), |at| at.next_instruction()).any(must_follow) {
            return false;
        }
        // Nor can the optimiser know which way `if (right)` goes before the call on `left` has returned.
        let after = cfg::reachable(cfg::normal_successors(call.block()), cfg::normal_successors);
        let tests_later_load = |block: Block| {
            let last = block.terminator();
            let branches = (last.is(Opcode::LLVMBr) || last.is(Opcode::LLVMSwitch)) && last.successors().len() > 1;
            let compared = |test: &Value| {
                let converts = [Opcode::LLVMICmp, Opcode::LLVMZExt, Opcode::LLVMSExt, Opcode::LLVMTrunc];
                converts.iter().any(|&opcode| test.is(opcode)).then(|| test.operand(0))
            };
            let subject = std::iter::successors(branches.then(|| last.operand(0)), compared).last();
            subject.is_some_and(|subject| subject.is(Opcode::LLVMLoad) && after.contains(&subject.block()))
        };
        let onward = |block: Block| {
            let next = cfg::normal_successors(block).into_iter().filter(|_| !tests_later_load(block));
            next.filter(|next| *next != call.block() && !next.instructions().into_iter().any(must_follow)).collect()
        };
        let is_in_loop = self.blocks[&call.block()].innermost_loop.is_some();
        let reached: OrderedSet<Block> = cfg::reachable([call.block()], onward);
        !is_in_loop && reached.iter().any(|block| block.terminator().is(Opcode::LLVMRet))
    }
}

/// Whether arithmetic on `value` surely follows a call. Only a direct call can then still become a loop.
fn is_combined(value: Value, call: Value) -> bool {
    use Opcode::*;
    let mut users = value.users().into_iter().filter(|user| user.block() == call.block());
    users.any(|user| match user.opcode() {
        Some(LLVMAdd | LLVMSub | LLVMMul | LLVMXor | LLVMFAdd | LLVMFSub | LLVMFMul | LLVMFDiv) => true,
        Some(LLVMExtractValue | LLVMTrunc | LLVMSExt | LLVMZExt | LLVMLShr | LLVMBitCast) => is_combined(user, call),
        _ => false,
    })
}
