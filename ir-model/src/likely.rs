//! Guesses which classes have objects. A wrong guess costs only time.

use crate::catalog::{Catalog, ClassId};
use crate::llvm::{Opcode, Value};
use crate::{Set, dispatch};

/// The classes that the module constructs only as bases of others, or that it derives from and never constructs.
pub fn mere_bases(catalog: &Catalog) -> Set<ClassId> {
    let mut bases: Set<ClassId> = catalog.all_bases().collect();
    let functions = catalog.module.functions().into_iter().filter(|function| !function.is_declaration());
    let stores = functions.flat_map(Value::instructions).filter_map(|store| {
        Some((store.block().function(), catalog.type_of_vtable(dispatch::stored_vtable(store)?)?.class))
    });
    let stores: Vec<_> = stores.filter(|(function, _)| !function.name().ends_with("D2Ev")).collect();
    let constructors: Set<Value> = stores.iter().map(|store| store.0).collect();
    let makes_object = |call: &Value| {
        let object = call.operand(0).underlying_object();
        !constructors.contains(&call.block().function()) || object.is_call() || object.is(Opcode::LLVMAlloca)
    };
    for (constructor, class) in stores {
        if constructor.users().iter().any(|user| !user.is_call() || makes_object(user)) {
            bases.remove(&class);
        }
    }
    bases
}
