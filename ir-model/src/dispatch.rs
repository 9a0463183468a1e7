//! Recognises virtual calls, and objects whose class is known.

use crate::catalog::{Catalog, ClassId, DynamicType, Function, VirtualSlot, this_index};
use crate::llvm::{Opcode, Position, Value};
use crate::{Map, Set, library};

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
    let constructed = || constructed_type(catalog, object, user).filter(|ty| !catalog.may_be_remade(ty.class));
    catalog.sibling_type(given.or_else(constructed)?, offset)
}

/// The class of a global object, or of one that this function constructs.
fn constructed_type(catalog: &Catalog, object: Value, user: Value) -> Option<DynamicType> {
    let is_whole = |ty: &DynamicType, size: Option<i64>| Some(catalog.class(ty.class).facts.size as i64) == size;
    let size = if object.is_variable() {
        // Its constructor has run at compile time, so only its own destructor sees it with another class.
        let ty = initial_type(catalog, object);
        return ty.filter(|ty| is_whole(ty, catalog.module.size(object.value_type())));
    } else if object.is(Opcode::LLVMAlloca) {
        catalog.module.size(object.allocated_type())
    } else if object.is_call() && object.called_value().name() == "_Znwm" {
        object.operand(0).as_int()
    } else {
        return None;
    };
    let stores: Vec<_> =
        object.users().into_iter().filter_map(|store| Some((store, given_type(catalog, store, object)?))).collect();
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
    let ty = before.into_iter().find_map(|at| stores.iter().find(|(store, _)| *store == at))?.1?;
    // Storage that is reused for objects of several classes has no one class.
    let is_base = |other: Option<DynamicType>| other.is_none_or(|base| catalog.derives(ty.class, base.class));
    (is_whole(&ty, size) && stores.iter().all(|&(_, other)| is_base(other))).then_some(ty)
}

/// Whether a call takes `object` as mere storage, in which it could make an object of another class.
fn may_reuse(catalog: &Catalog, call: Value, object: Value) -> bool {
    let Some(function) = Some(call).filter(|call| call.is_call()).and_then(Value::called_function) else {
        return false;
    };
    // After another unit has reused a reference, the object can be named only through `std::launder`.
    let is_unseen = catalog.launders && !catalog.has_body(function) && !is_structor(function);
    let is_bare = |(index, argument)| {
        argument == object && (is_unseen || !call.has_attribute(Position::Parameter(index), "nonnull"))
    };
    !function.is_intrinsic()
        && !function.name().starts_with("grafter.")
        && !catalog.is_traversal(function)
        && library::lookup(catalog, function).is_none()
        && call.arguments().into_iter().enumerate().any(is_bare)
}

fn is_structor(function: Value) -> bool {
    let name = function.name();
    ["C1E", "C2E", "C1I", "C2I", "CI1", "CI2", "D0Ev", "D1Ev", "D2Ev"].iter().any(|code| name.contains(code))
}

/// The classes whose objects are made in storage that may have held another, as placement `new` does.
pub fn remade_classes(catalog: &Catalog) -> Set<ClassId> {
    let stored = |store| catalog.type_of_vtable(stored_vtable(store)?);
    let functions = catalog.module.functions();
    let constructor = |&function: &Value| {
        let named = catalog.type_constructed_by(function);
        Some((function, named.or_else(|| function.instructions().into_iter().rev().find_map(stored))?))
    };
    let is_constructor = |function: &&Value| is_structor(**function) && !function.name().ends_with("D2Ev");
    let constructors: Map<_, _> = functions.iter().filter(is_constructor).filter_map(constructor).collect();
    let (mut remade, mut locals) = (Set::default(), Map::default());
    let others = functions.into_iter().filter(|&function| !is_structor(function));
    for at in others.flat_map(|function| catalog.source_of(function).0.instructions()) {
        let made = match at.is_call() {
            true => at.called_function().and_then(|function| constructors.get(&function)).map(|&ty| (ty, 0)),
            false => stored(at).map(|ty| (ty, 1)),
        };
        let Some((ty, address)) = made.map(|(ty, operand)| (ty, at.operand(operand))) else { continue };
        let (object, function) = (address.underlying_object(), at.block().function());
        let is_new = if object.is(Opcode::LLVMAlloca) {
            !at.is_call() || *locals.entry(address).or_insert(ty) == ty
        } else if object.is_variable() {
            initial_type(catalog, object).is_none_or(|initial| initial == ty)
        } else if object.is_call() {
            ["_Znwm", "_Znam"].contains(&object.called_value().name().as_str())
        } else {
            this_index(function) == 1 && function.parameters()[0] == object
        };
        remade.extend((!is_new).then_some(ty.class));
    }
    remade
}

/// The class that an instruction gives `object`, if it gives it one: by a store, by copying a constant into it, or by
/// a constructor. The class may be one that is not described.
fn given_type(catalog: &Catalog, instruction: Value, object: Value) -> Option<Option<DynamicType>> {
    if instruction.is(Opcode::LLVMStore) {
        let vtable = stored_vtable(instruction).filter(|_| instruction.operand(1) == object)?;
        return Some(catalog.type_of_vtable(vtable));
    }
    let callee = Some(instruction).filter(|call| call.is_call() && call.operand(0) == object)?.called_function()?;
    if !callee.name().starts_with("llvm.memcpy") {
        return catalog.type_constructed_by(callee).map(Some);
    }
    let source = Some(instruction.operand(1)).filter(|source| source.is_variable() && source.is_read_only())?;
    initial_type(catalog, source).map(Some)
}

/// The class whose vptr a variable starts with.
fn initial_type(catalog: &Catalog, variable: Value) -> Option<DynamicType> {
    let mut first = variable.initializer().filter(|_| variable.has_final_initializer())?;
    while first.ty().members().is_some() {
        first = *first.operands().first()?;
    }
    catalog.type_of_vtable(Some(first).filter(|first| first.ty().is_pointer())?.underlying_object())
}
