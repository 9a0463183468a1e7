//! Private copies of functions, in the form that the analysis reads: small helpers inlined, locals in registers.

mod notes;
mod sums;
mod tidy;

pub use notes::Note;

use crate::catalog::{Catalog, DynamicType, FieldId, Overrider, VirtualSlot, this_index};
use crate::description::{ContainerKind, Node};
use crate::llvm::{Builder, Linkage, Opcode, Position, Value};
use crate::{Map, OrderedMap, OrderedSet, dispatch, library, limits, marks, metadata};

/// What a marker function says of the address that passes through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Field(FieldId),
    Container { size: i64, kind: Option<ContainerKind> },
}

#[derive(Default)]
pub struct Normaliser {
    /// None while the copy is being made, or if it cannot be.
    copies: Map<Value, Option<Value>>,
    markers: OrderedMap<Marker, Value>,
    meanings: Map<Value, Marker>,
    scratch: Vec<Value>,
    depth: usize,
}

impl Normaliser {
    /// What a call marks, if it is a call of a marker.
    pub fn marker(&self, call: Value) -> Option<Marker> {
        self.meanings.get(&Some(call).filter(|call| call.is(Opcode::LLVMCall))?.called_value()).copied()
    }

    /// The shared normalised copy of a function whose body is in sight. None if it is too large.
    pub fn normalised(&mut self, catalog: &Catalog, function: Value) -> Option<Value> {
        if let Some(&known) = self.copies.get(&function) {
            return known;
        }
        self.copies.insert(function, None);
        let (source, unit) = catalog.source_of(function);
        // Locals shrink unoptimised code several times over.
        if source.instructions().len() > 8 * limits::BODY_SIZE || has_address_taken_block(source) {
            return None;
        }
        let copy = self.copy(source);
        self.convert_marks(catalog, copy, unit);
        notes::note_bit_fields(catalog.module, copy);
        self.depth += 1;
        self.inline_helpers(catalog, copy);
        self.depth -= 1;
        let result = self.tidy(catalog, copy).then_some(copy);
        notes::note_storage_links(catalog.module, function, copy);
        self.copies.insert(function, result);
        result
    }

    /// A copy of its own, in which virtual calls on parameters of `known` class are direct, and the traversals called
    /// on parameter `node` itself are inlined. Adds the methods that it resolves on the node to `resolved`.
    pub fn specialised(
        &mut self,
        catalog: &Catalog,
        function: Value,
        known: &[(usize, DynamicType)],
        node: Option<usize>,
        resolved: &mut OrderedSet<VirtualSlot>,
    ) -> Option<Value> {
        let shared = self.normalised(catalog, function)?;
        let copy = self.copy(shared);
        let parameters = copy.parameters();
        let known: Vec<_> = known.iter().map(|&(index, ty)| (parameters[index], ty)).collect();
        let mut inlined = vec![function];
        for _ in 0..limits::SPECIALISE_ROUNDS {
            let mut changed = false;
            let outer = inlined.clone();
            for call in copy.calls() {
                let on_node = |at: usize| {
                    node.is_some_and(|node| catalog.module.strip_offsets(call.operand(at)).0 == parameters[node])
                };
                let slot = devirtualise(catalog, call, &known);
                resolved.extend(slot.filter(|_| on_node(this_index(call))));
                let Some(callee) = call.called_function().filter(|callee| !outer.contains(callee)) else { continue };
                let wanted = match catalog.is_traversal(callee) {
                    true => catalog.node_parameter(callee).is_some_and(on_node),
                    false => slot.is_some() && self.is_worth_inlining(catalog, callee),
                };
                if wanted && self.inline(catalog, call, callee) {
                    inlined.push(callee);
                    changed = true;
                }
            }
            if !changed {
                break;
            }
            if !self.tidy(catalog, copy) {
                return None;
            }
        }
        self.copy_by_value_arguments(catalog, copy);
        Some(copy)
    }

    /// Erases the copies and markers. Nothing that stays may use them.
    pub fn discard(&mut self) {
        self.scratch.extend(self.markers.values());
        metadata::erase_all(&std::mem::take(self).scratch);
    }

    fn copy(&mut self, source: Value) -> Value {
        let copy = source.private_copy();
        copy.remove_attribute(Position::Function, "optnone");
        self.scratch.push(copy);
        copy
    }

    fn mark(&mut self, catalog: &Catalog, marker: Marker, address: Value, before: Value) -> Value {
        let module = catalog.module;
        let function = *self.markers.entry(marker).or_insert_with(|| {
            let ty = module.pointer().function(&[module.pointer()]);
            let function = module.add_function("grafter.marker", ty, Linkage::LLVMExternalLinkage);
            for name in ["memory", "nounwind", "willreturn", "speculatable"] {
                function.add_attribute(Position::Function, name, 0);
            }
            function
        });
        self.meanings.insert(function, marker);
        Builder::before(module, before).call(function, &[address], None)
    }

    fn convert_marks(&mut self, catalog: &Catalog, copy: Value, unit: usize) {
        for call in copy.calls() {
            if let Some(text) = marks::annotation(call) {
                if let Some(field) = text.strip_prefix("field=").and_then(|id| catalog.field_named(unit, id))
                    && call.ty() == catalog.module.pointer()
                {
                    call.replace_uses(self.mark(catalog, Marker::Field(field), call.operand(0), call));
                }
                marks::erase(call);
            } else if let Some(method) = marks::method(call).and_then(|symbol| catalog.function_named(unit, &symbol)) {
                call.set_text_attribute(dispatch::METHOD, Some(&method.to_string()));
            } else if let Some(callee) = call.called_function() {
                self.mark_containers(catalog, call, callee);
            }
        }
    }

    fn mark_containers(&mut self, catalog: &Catalog, call: Value, callee: Value) {
        let Some(method) = catalog.container_method(callee).filter(|method| !method.holds_nodes) else { return };
        let marker = Marker::Container { size: method.size, kind: Some(method.kind) };
        let (this, count) = (this_index(call), call.arguments().len());
        // These reach into a second container without calling its methods.
        let has_twin = matches!(method.facts.name.as_str(), "constructor" | "operator=" | "swap")
            && count == this + 2
            && call.int_attribute(Position::Parameter(this + 1), "dereferenceable") == Some(method.size)
            && (method.kind != ContainerKind::UniquePtr || method.facts.name == "swap");
        for index in this..count.min(this + 1 + usize::from(has_twin)) {
            call.set_operand(index, self.mark(catalog, marker, call.operand(index), call));
        }
    }

    fn inline_helpers(&mut self, catalog: &Catalog, copy: Value) {
        let mut size = copy.instructions().len();
        for call in copy.calls() {
            let Some(callee) = call.called_function() else { continue };
            if size < 8 * limits::BODY_SIZE && self.is_worth_inlining(catalog, callee) {
                size += self.normalised(catalog, callee).map_or(0, |body| body.instructions().len());
                self.inline(catalog, call, callee);
            }
        }
    }

    fn is_worth_inlining(&mut self, catalog: &Catalog, callee: Value) -> bool {
        let is_described =
            catalog.function(callee).is_some_and(|known| known.node.is_some() || known.effects.is_some());
        if is_described || !catalog.has_body(callee) || library::lookup(catalog, callee).is_some() {
            return false;
        }
        let source = catalog.source_of(callee).0;
        if self.depth > limits::INLINE_DEPTH || source.instructions().len() > 2 * limits::WRAPPER_SIZE {
            return false;
        }
        // Clang marks every function `noinline` at -O0.
        let refuses = callee.has_attribute(Position::Function, "noinline")
            && !callee.has_attribute(Position::Function, "optnone");
        if refuses && !calls_traversal(catalog, source) {
            return false;
        }
        let Some(body) = self.normalised(catalog, callee) else { return false };
        let limit = match catalog.container_method(callee) {
            _ if calls_traversal(catalog, body) => limits::WRAPPER_SIZE,
            // Growing a container is better left as one statement.
            Some(method)
                if method.kind != ContainerKind::UniquePtr && !method.facts.is_const && method.facts.name != "at" =>
            {
                limits::HELPER_SIZE / 5
            }
            _ => limits::HELPER_SIZE,
        };
        // A function that holds a sequence is fused where it is. Only a thin wrapper gains from its caller's context.
        let holds_sequence = body.calls().into_iter().filter(|&call| is_traversal_call(catalog, call)).count() > 1;
        let on_children = body.calls().into_iter().any(|call| self.is_child_marker(catalog, call));
        let limit = if holds_sequence && !on_children { if refuses { 0 } else { limits::HELPER_SIZE } } else { limit };
        body.instructions().into_iter().filter(|&instruction| self.marker(instruction).is_none()).count() <= limit
    }

    fn is_child_marker(&self, catalog: &Catalog, call: Value) -> bool {
        matches!(self.marker(call), Some(Marker::Field(field)) if catalog.field(field).facts.child.is_some())
    }

    fn inline(&mut self, catalog: &Catalog, call: Value, callee: Value) -> bool {
        let Some(body) = Some(callee).filter(|&f| catalog.has_body(f)).and_then(|f| self.normalised(catalog, f)) else {
            return false;
        };
        let grows_stack = body.instructions().iter().any(|at| at.is(Opcode::LLVMAlloca) && !at.is_static_alloca());
        !grows_stack
            && !call.is_must_tail()
            && !body.has_attribute(Position::Function, "presplitcoroutine")
            && !body.has_attribute(Position::Function, "naked")
            && call.block().function().is_compatible_with(body)
            && body.control_flow().is_some()
            && call.inline(body)
    }

    /// Makes the copy that `byval` implies into a statement, since a fused call happens at another time.
    fn copy_by_value_arguments(&self, catalog: &Catalog, copy: Value) {
        let module = catalog.module;
        for call in copy.calls().into_iter().filter(|&call| is_traversal_call(catalog, call)) {
            for (index, argument) in call.arguments().into_iter().enumerate() {
                let Some(ty) = call.type_attribute(Position::Parameter(index), "byval") else { continue };
                let alignment = call.int_attribute(Position::Parameter(index), "align").unwrap_or(1) as u32;
                let local = Builder::before(module, copy.entry().instructions()[0]).alloca(ty);
                local.set_alignment(alignment.max(local.alignment()));
                Builder::before(module, call).copy_bytes(local, argument, module.size(ty).unwrap_or(0), 1);
                call.set_operand(index, local);
            }
        }
    }
}

fn has_address_taken_block(function: Value) -> bool {
    function.blocks().into_iter().any(|block| block.is_address_taken())
}

/// Whether a call, in a private copy or in the source of one, is of a traversal.
pub fn is_traversal_call(catalog: &Catalog, call: Value) -> bool {
    if let Some(function) = call.called_function() {
        return catalog.is_traversal(function);
    }
    let in_source = || catalog.method_in_source(call.block().function(), &marks::method(call)?);
    dispatch::method_of(catalog, call).or_else(in_source).is_some_and(|f| f.node.is_some() && f.effects.is_none())
}

/// The argument that is the node of a traversal call. For an override that takes it as a parameter, the likeliest.
pub fn node_argument(catalog: &Catalog, call: Value) -> Option<usize> {
    if let Some(function) = call.called_function() {
        return catalog.node_parameter(function);
    }
    let method = catalog.method_in_source(call.block().function(), &marks::method(call)?)?;
    Some(this_index(call) + usize::from(method.node.filter(|_| method.effects.is_none())? != Node::This))
}

fn calls_traversal(catalog: &Catalog, function: Value) -> bool {
    function.calls().into_iter().any(|call| is_traversal_call(catalog, call))
}

/// Makes a virtual call direct if the class is known, and returns the method.
fn devirtualise(catalog: &Catalog, call: Value, known: &[(Value, DynamicType)]) -> Option<VirtualSlot> {
    let site = dispatch::virtual_call(catalog, call).filter(|site| site.method.effects.is_none())?;
    let this = call.operand(site.this);
    let ty = dispatch::known_type(catalog, this, call, known)?;
    let &Overrider::Function { function, adjust, .. } = catalog.overrider(ty, site.slot) else { return None };
    call.set_called_value(function.filter(|function| function.value_type() == call.called_type())?);
    call.set_operand(site.this, Builder::before(catalog.module, call).offset(this, adjust));
    if adjust != 0 {
        call.remove_attribute(Position::Parameter(site.this), "dereferenceable");
    }
    Some(site.slot)
}
