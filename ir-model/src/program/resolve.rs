//! Finds what each call may call.

use super::{InstanceId, Known, Program, Role, is_on_node};
use crate::catalog::{Catalog, ClassId, DynamicType, Overrider, VirtualSlot, this_index};
use crate::description::{self, Node, Storage};
use crate::effects::{Cause, Effect, Effects, Store};
use crate::library::{self, Library};
use crate::llvm::{Opcode, Value, demangle};
use crate::lower::View;
use crate::normalise::Marker;
use crate::place::{Origin, Place, Places};
use crate::{Barrier, OrderedSet, dispatch};

/// A [`Callee`] of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CalleeId(usize);

impl CalleeId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// Where a call's effects come from.
pub enum Resolved {
    Marker(Marker),
    Library(Library),
    Declared(description::Effects),
    Callee(CalleeId),
    /// From its attributes, if they rule enough out. Otherwise it is a barrier for this reason.
    Opaque(Cause),
}

/// One function that a call may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// The vptr for which a virtual call does.
    pub ty: Option<DynamicType>,
    /// The function.
    pub instance: InstanceId,
    /// What is added to `this` on the way.
    pub adjust: i64,
}

/// What a call calls: a function, or the overrides of a method.
pub struct Callee {
    /// Its name, for people.
    pub name: String,
    /// A call of it, whose type and attributes others can copy.
    pub model: Value,
    /// The method, if the call is virtual.
    pub slot: Option<VirtualSlot>,
    /// The argument whose vptr a virtual call reads.
    pub this: usize,
    /// Whether it is a traversal.
    pub is_traversal: bool,
    /// The argument that is a traversal's node. None if no body is in sight to say.
    pub node: Option<usize>,
    /// The functions that it may reach.
    pub targets: Vec<Target>,
    /// What they do, their accesses to the node aside.
    pub(crate) summary: Effects,
    pub(super) callers: Vec<InstanceId>,
    known: Known,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Direct(Value, Known),
    /// With the class that the receiver is declared to have, if that rules out some overrides.
    Virtual(VirtualSlot, Option<ClassId>, Known),
}

impl Callee {
    /// What makes a call of it a barrier, if anything does.
    pub fn barrier(&self) -> Option<&Barrier> {
        self.summary.hazards.barrier.as_ref()
    }

    /// Whether the call is virtual and its node picks the override.
    pub fn dispatches_on_node(&self) -> bool {
        self.slot.is_some() && self.node == Some(self.this)
    }

    pub(super) fn node_adjustment(&self, target: &Target) -> i64 {
        if self.dispatches_on_node() { target.adjust } else { 0 }
    }

    pub(super) fn absorb(&mut self, catalog: &Catalog, instance: InstanceId, summary: &Effects) -> bool {
        let view = View { catalog, node: self.node };
        let adjustments: OrderedSet<i64> =
            self.targets.iter().filter(|t| t.instance == instance).map(|t| t.adjust).collect();
        let mut grew = false;
        for adjust in adjustments {
            let this = Origin::Parameter(self.this);
            let seen = |place: &Place| place.clone().shifted(catalog, if place.origin == this { adjust } else { 0 });
            let off_node = summary.accesses.iter().filter(|(effect, _)| !is_on_node(view, effect));
            let adjusted = Effects {
                accesses: off_node
                    .map(|(effect, &site)| (Effect { place: seen(&effect.place), ..*effect }, site))
                    .collect(),
                stores: summary
                    .stores
                    .iter()
                    .map(|s| Store { target: seen(&s.target), value: seen(&s.value), ..*s })
                    .collect(),
                captures: summary.captures.iter().map(seen).collect(),
                result: Places::of(catalog, summary.result.iter().map(seen)),
                resources: summary.resources.clone(),
                hazards: summary.hazards.clone(),
            };
            grew |= self.summary.absorb(catalog, &adjusted);
        }
        grew
    }
}

impl Program<'_> {
    /// What a callee reaches when its node's vptr is `ty`, or whatever it is. None if that is not known.
    pub fn target(&mut self, id: CalleeId, ty: Option<DynamicType>) -> Option<Target> {
        let callee = &self.callees[id.0];
        if callee.slot.is_some() {
            return callee.targets.iter().find(|target| target.ty == ty).copied();
        }
        let (function, known) = (self.function(callee.targets.first()?.instance), callee.known.clone());
        let instance = self.instance_on(function, known, ty);
        self.want(instance);
        self.settle();
        Some(Target { ty, instance, adjust: 0 })
    }

    pub(super) fn resolve_calls(&mut self, id: InstanceId) {
        let Some(copy) = self.instances[id.0].copy else { return };
        let (instance, parameters) = (&self.instances[id.0], copy.parameters());
        let known: Vec<_> = instance.known.iter().map(|&(index, ty)| (parameters[index], ty)).collect();
        let relevant = (instance.role == Role::Host && instance.node.is_none()).then(|| self.relevant_calls(copy));
        for call in copy.calls() {
            let resolved =
                self.resolve(call, &known, relevant.as_ref().is_none_or(|relevant| relevant.contains(&call)));
            if let Resolved::Callee(callee) = resolved
                && self.callees[callee.0].callers.last() != Some(&id)
            {
                self.callees[callee.0].callers.push(id);
            }
            self.instances[id.0].calls.insert(call, resolved);
        }
    }

    /// A call that is not `relevant` is left a barrier rather than analysed.
    fn resolve(&mut self, call: Value, parameters: &[(Value, DynamicType)], relevant: bool) -> Resolved {
        let catalog = self.catalog;
        if let Some(marker) = self.normaliser.marker(call) {
            return Resolved::Marker(marker);
        }
        let function = call.called_function();
        let described =
            function.map_or_else(|| dispatch::method_of(catalog, call), |function| catalog.function(function));
        if let Some(declared) = described.and_then(|described| described.effects.clone()) {
            return Resolved::Declared(declared);
        }
        if let Some(library) = library::lookup_call(catalog, call) {
            return Resolved::Library(library);
        }
        let known = |except: Option<usize>| -> Known {
            let arguments = call.arguments().into_iter().enumerate().filter(|&(index, _)| Some(index) != except);
            arguments
                .filter_map(|(index, value)| Some((index, dispatch::known_type(catalog, value, call, parameters)?)))
                .collect()
        };
        let key = match (function, dispatch::virtual_call(catalog, call)) {
            (Some(function), _) if catalog.is_traversal(function) || relevant && catalog.has_body(function) => {
                // A constructor or destructor sets the class itself.
                let changes_class =
                    ["C1E", "C2E", "D0Ev", "D1Ev", "D2Ev"].iter().any(|code| function.name().contains(code));
                Key::Direct(function, known(catalog.node_parameter(function).or(changes_class.then_some(0))))
            }
            (Some(function), _) => return Resolved::Opaque(Cause::UnknownFunction(catalog.name_of(function))),
            (None, Some(site)) if relevant || site.method.node.is_some() => {
                let is_narrower = |&class: &ClassId| !catalog.derives(site.slot.class, class);
                Key::Virtual(
                    site.slot,
                    self.declared_class(call.operand(site.this)).filter(is_narrower),
                    known(Some(site.this)),
                )
            }
            _ => return Resolved::Opaque(Cause::IndirectCall),
        };
        Resolved::Callee(self.callee_ids.get(&key).copied().unwrap_or_else(|| self.add_callee(key, call)))
    }

    fn add_callee(&mut self, key: Key, model: Value) -> CalleeId {
        let (catalog, id, this) = (self.catalog, CalleeId(self.callees.len()), this_index(model));
        let (Key::Direct(_, known) | Key::Virtual(_, _, known)) = key.clone();
        let described = match key {
            Key::Direct(function, _) => catalog.function(function),
            Key::Virtual(..) => dispatch::method_of(catalog, model),
        };
        let name = described.map_or_else(|| catalog.name_of(model.called_value()), |described| described.name.clone());
        let kind = described.and_then(|described| described.node);
        let node = (kind == Some(Node::This)).then_some(this);
        let (targets, summary, callers) = Default::default();
        let mut callee = Callee {
            name,
            model,
            slot: None,
            this,
            is_traversal: kind.is_some(),
            node,
            targets,
            summary,
            callers,
            known,
        };
        match key {
            Key::Direct(function, _) => self.add_target(&mut callee, Some(function), &function.name(), None, 0),
            Key::Virtual(slot, declared, _) => {
                callee.slot = Some(slot);
                let types = catalog.dynamic_types(slot.class).into_iter();
                for ty in types.filter(|ty| declared.is_none_or(|declared| catalog.derives(ty.class, declared))) {
                    match catalog.overrider(ty, slot) {
                        Overrider::Function { function, symbol, adjust, .. } => {
                            // Nothing outside the unit can make an object of an internal class that it never does.
                            if function.is_some() || catalog.address_point(ty).is_some() {
                                self.add_target(&mut callee, *function, symbol, Some(ty), *adjust);
                            }
                        }
                        Overrider::Opaque => callee.summary.block(Cause::Unsupported(callee.name.clone()), None),
                        Overrider::Pure => {}
                    }
                }
                if callee.targets.is_empty() {
                    callee.summary.block(Cause::OutOfSight(callee.name.clone()), None);
                }
            }
        }
        let instances: OrderedSet<_> = callee.targets.iter().map(|target| target.instance).collect();
        self.callees.push(callee);
        self.callee_ids.insert(key, id);
        for instance in instances {
            self.instances[instance.0].callees.push(id);
            self.want(instance);
            self.publish(instance, id);
        }
        id
    }

    fn add_target(
        &mut self,
        callee: &mut Callee,
        function: Option<Value>,
        symbol: &str,
        ty: Option<DynamicType>,
        adjust: i64,
    ) {
        let catalog = self.catalog;
        let Some(function) = function.filter(|&function| catalog.has_body(function)) else {
            let is_weak = function.is_some_and(|function| !function.is_declaration());
            let cause = if is_weak { Cause::UnknownFunction } else { Cause::OutOfSight };
            return callee.summary.block(cause(demangle(symbol)), None);
        };
        let node = catalog.node_parameter(function);
        // An override may be a traversal or declare its effects though the method that is called does neither.
        let is_as_called = function.value_type() == callee.model.called_type()
            && catalog.function(function).is_none_or(|described| described.effects.is_none())
            && node.is_some() == callee.is_traversal
            && callee.node.is_none_or(|known| node == Some(known));
        if !is_as_called {
            return callee.summary.block(Cause::Unsupported(catalog.name_of(function)), None);
        }
        callee.node = node;
        let known = callee.known.iter().copied().filter(|&(index, _)| Some(index) != node).collect();
        let own_type = ty.filter(|_| callee.dispatches_on_node()).and_then(|ty| catalog.sibling_type(ty, adjust));
        callee.targets.push(Target { ty, instance: self.instance_on(function, known, own_type), adjust });
    }

    /// The class that a child field is declared to hold, if `receiver` is read straight from one.
    fn declared_class(&self, receiver: Value) -> Option<ClassId> {
        let loaded = Some(self.catalog.module.strip_offsets(receiver).0).filter(|value| value.is(Opcode::LLVMLoad))?;
        let mut address = self.array_of(loaded.operand(0))?;
        let mut storage = Storage::Inline;
        if address.is(Opcode::LLVMLoad) {
            (address, storage) = (self.array_of(address.operand(0))?, Storage::Buffer);
        }
        let Marker::Field(field) = self.normaliser.marker(address)? else { return None };
        let field = self.catalog.field(field);
        field
            .child_class
            .filter(|_| field.facts.child.as_ref().is_some_and(|c| c.storage == storage && c.pointer.is_some()))
    }

    /// The one value that an address is an offset from, through loops and containers.
    fn array_of(&self, address: Value) -> Option<Value> {
        let (mut seen, mut bases, mut done) = (OrderedSet::from_iter([address]), Vec::new(), 0);
        while let Some(&value) = seen.get_index(done) {
            if value.is(Opcode::LLVMPHI) {
                seen.extend(value.operands());
            } else if value.is(Opcode::LLVMGetElementPtr)
                || matches!(self.normaliser.marker(value), Some(Marker::Container { .. }))
            {
                seen.insert(value.operand(0));
            } else {
                bases.push(value);
            }
            done += 1;
        }
        if let [base] = bases[..] { Some(base) } else { None }
    }
}
