//! Recognises virtual calls, and objects whose class is known.

use crate::catalog::{Catalog, DynamicType, Function, VirtualSlot, this_index};
use crate::library;
use crate::llvm::{Opcode, Position, Value};

/// Names the catalog's entry for the method that an indirect call means. Only private copies carry it.
pub const METHOD: &str = "grafter.method";

pub struct VirtualCall<'a> {
    pub method: &'a Function,
    pub slot: VirtualSlot,
    /// The index of the argument whose vptr is read.
    pub this: usize,
    /// The load of the vptr.
    pub vptr: Value,
}

/// The method that an indirect call means.
pub fn method_of(catalog: &Catalog, call: Value) -> Option<&Function> {
    catalog.function_at(call.text_attribute(METHOD)?.parse().ok()?)
}

pub fn virtual_call(catalog: &Catalog, call: Value) -> Option<VirtualCall<'_>> {
    let function = Some(call.called_value()).filter(|function| function.is(Opcode::LLVMLoad))?;
    let method = method_of(catalog, call)?;
    let (vptr, offset) = catalog.module.strip_offsets(function.operand(0));
    let (this, base) = (this_index(call), |pointer| catalog.module.strip_offsets(pointer));
    let reads_this = vptr.is(Opcode::LLVMLoad) && base(vptr.operand(0)) == base(*call.arguments().get(this)?);
    let slot = VirtualSlot { class: method.class?, index: usize::try_from(offset / 8).ok()? };
    reads_this.then_some(VirtualCall { method, slot, this, vptr })
}

/// The vtable that a store puts into an object, if it sets a vptr.
pub fn stored_vtable(store: Value) -> Option<Value> {
    let value = Some(store).filter(|store| store.is(Opcode::LLVMStore))?.operand(0);
    let table = Some(value).filter(|value| value.is_constant() && value.ty().is_pointer())?.underlying_object();
    (table.is_variable() && table.name().starts_with("_ZTV")).then_some(table)
}

/// The class of the object that `pointer` points into when `user` runs. `parameters` has what is known of those.
pub fn known_type(
    catalog: &Catalog,
    pointer: Value,
    user: Value,
    parameters: &[(Value, DynamicType)],
) -> Option<DynamicType> {
    let (object, offset) = catalog.module.strip_offsets(Some(pointer).filter(|pointer| pointer.ty().is_pointer())?);
    let given = parameters.iter().find(|(parameter, _)| *parameter == object).map(|&(_, ty)| ty);
    catalog.sibling_type(given.or_else(|| constructed_type(catalog, object, user))?, offset)
}

/// The class of an object that this function constructs.
fn constructed_type(catalog: &Catalog, object: Value, user: Value) -> Option<DynamicType> {
    let size = if object.is(Opcode::LLVMAlloca) {
        catalog.module.size(object.allocated_type())?
    } else if object.is_call() && object.called_value().name() == "_Znwm" {
        object.operand(0).as_int()?
    } else {
        return None;
    };
    let stores: Vec<_> = (object.users().into_iter())
        .filter_map(|store| Some((store, initial_vtable(catalog, store, object)?)))
        .collect();
    if stores.is_empty() || object.users().into_iter().any(|call| may_reuse(catalog, call, object)) {
        return None;
    }
    // Constructors and destructors pass through the base classes, so the last store before the use decides.
    let flow = user.block().function().control_flow()?;
    let dominator = |block| flow.iter().find(|info| info.block == block)?.dominator;
    let before = std::iter::successors(Some(user.block()), |&block| dominator(block)).flat_map(|block| {
        let all = block.instructions().into_iter().take_while(|&instruction| instruction != user);
        all.collect::<Vec<_>>().into_iter().rev()
    });
    let vtable = before.into_iter().find_map(|at| stores.iter().find(|(store, _)| *store == at))?.1;
    let ty = catalog.type_of_vtable(vtable)?;
    // Storage that is reused for objects of several classes has no one class.
    let is_base = |vtable| catalog.type_of_vtable(vtable).is_none_or(|base| catalog.derives(ty.class, base.class));
    (catalog.class(ty.class).facts.size == size as u64 && stores.iter().all(|&(_, other)| is_base(other))).then_some(ty)
}

/// Whether a call takes `object` as mere storage, in which it could make an object of another class.
fn may_reuse(catalog: &Catalog, call: Value, object: Value) -> bool {
    let Some(function) = Some(call).filter(|call| call.is_call()).and_then(Value::called_function) else {
        return false;
    };
    let is_bare = |(index, argument)| argument == object && !call.has_attribute(Position::Parameter(index), "nonnull");
    !function.is_intrinsic()
        && !function.name().starts_with("grafter.")
        && !catalog.is_traversal(function)
        && library::lookup(catalog, function).is_none()
        && call.arguments().into_iter().enumerate().any(is_bare)
}

/// The vtable that an instruction gives `object`: by a store, or by copying a constant into it.
fn initial_vtable(catalog: &Catalog, instruction: Value, object: Value) -> Option<Value> {
    if instruction.is(Opcode::LLVMStore) {
        return stored_vtable(instruction).filter(|_| instruction.operand(1) == object);
    }
    let is_copy = instruction.is_call() && instruction.called_value().name().starts_with("llvm.memcpy");
    let source = Some(instruction).filter(|_| is_copy && instruction.operand(0) == object)?.operand(1);
    let mut first = Some(source).filter(|source| source.is_variable() && source.is_read_only())?.initializer()?;
    while first.ty().members().is_some() {
        first = *first.operands().first()?;
    }
    let table = Some(first).filter(|first| first.ty().is_pointer())?.underlying_object();
    catalog.type_of_vtable(table).map(|_| table)
}
