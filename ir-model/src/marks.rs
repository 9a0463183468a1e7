//! The marks that the attribute plugin puts on field accesses, node parameters and virtual calls.

use crate::llvm::{Module, Opcode, Value};
use crate::{OrderedSet, stash};

const ASSUMPTIONS: &str = "llvm.assume";
const PREFIX: &str = "grafter.";

fn is_annotation(function: Value) -> bool {
    function.is_function() && function.is_intrinsic() && {
        let name = function.name();
        name.starts_with("llvm.ptr.annotation") || name.starts_with("llvm.var.annotation")
    }
}

/// The text of a call that is one of our annotations, without the prefix.
pub fn annotation(call: Value) -> Option<String> {
    let text = Some(call).filter(|call| is_annotation(call.called_value()))?.operand(1).underlying_object().text()?;
    text.strip_prefix(PREFIX).map(str::to_owned)
}

/// The symbol of the method that a virtual call names.
pub fn method(call: Value) -> Option<String> {
    let all = call.text_attribute(ASSUMPTIONS)?;
    all.split(',').find_map(|entry| entry.strip_prefix("grafter.method=")).map(str::to_owned)
}

pub fn has_marks(function: Value) -> bool {
    function.calls().into_iter().any(|call| annotation(call).is_some() || method(call).is_some())
}

/// The parameter that is marked as the node. Clang marks the local that it is stored in.
pub fn node_parameter(function: Value) -> Option<usize> {
    let mark = function.calls().into_iter().find(|&call| annotation(call).is_some_and(|text| text == "node"))?;
    let stores = mark.operand(0).users().into_iter().filter(|user| user.is(Opcode::LLVMStore));
    let stored: Vec<_> = stores.map(|store| store.operand(0)).collect();
    function.parameters().iter().position(|parameter| stored.contains(parameter))
}

/// Erases an annotation call.
pub fn erase(call: Value) {
    if !call.ty().is_void() {
        call.replace_uses(call.operand(0));
    }
    call.erase();
}

fn strip_method(holder: Value) {
    if let Some(all) = holder.text_attribute(ASSUMPTIONS).filter(|all| all.contains(PREFIX)) {
        let rest: Vec<_> = all.split(',').filter(|entry| !entry.starts_with(PREFIX)).collect();
        holder.set_text_attribute(ASSUMPTIONS, Some(rest.join(",")).filter(|rest| !rest.is_empty()).as_deref());
    }
}

/// Erases every mark, except in the copies kept for the link.
pub fn strip(module: Module) {
    let mut leftovers = OrderedSet::default();
    for function in module.functions().into_iter().filter(|&function| !stash::is_copy(function)) {
        strip_method(function);
        for call in function.calls() {
            if annotation(call).is_some() {
                leftovers.extend(call.operands()[1..].iter().filter(|operand| operand.is_global()));
                erase(call);
            } else {
                strip_method(call);
            }
        }
    }
    leftovers.into_iter().filter(|global: &Value| !global.is_used()).for_each(Value::erase);
}
