//! What the callers of an internal function pass to it.

use super::{Instance, InstanceId, Program};
use crate::limits;
use crate::llvm::{Opcode, Value};
use crate::place::Origin;

impl Program<'_> {
    /// The variables, local or global, that a parameter may point into, if that is known and none can hold a node.
    pub fn plain_arguments(&self, host: InstanceId, index: usize) -> Option<Vec<Value>> {
        let Instance { function, ref flow, .. } = self.instances[host.0];
        if flow.as_ref()?.pools.contains(&Origin::Parameter(index)) {
            return None;
        }
        let mut found = Vec::new();
        self.add_arguments(function, index, limits::CALLER_DEPTH, &mut found).map(|()| found)
    }

    fn add_arguments(&self, function: Value, index: usize, depth: usize, found: &mut Vec<Value>) -> Option<()> {
        let depth = depth.checked_sub(1).filter(|_| function.is_internal())?;
        for call in function.users() {
            let is_direct = call.is_call()
                && call.called_value() == function
                && call.called_type() == function.value_type()
                && !call.arguments().contains(&function);
            let argument = is_direct.then(|| call.operand(index)).filter(|argument| argument.ty().is_pointer())?;
            let (object, caller) = (unspilled(argument).underlying_object(), call.block().function());
            if let Some(own) = caller.parameters().iter().position(|&parameter| parameter == object) {
                self.add_arguments(caller, own, depth, found)?;
                continue;
            }
            let ty = match object.is(Opcode::LLVMAlloca) {
                true => object.allocated_type(),
                false => Some(object).filter(|object| object.is_variable())?.value_type(),
            };
            found.push(self.catalog.is_plain(ty).then_some(object)?);
        }
        Some(())
    }
}

/// Before optimisation, a parameter is read back from a slot that nothing else writes.
fn unspilled(value: Value) -> Value {
    let slot = value.is(Opcode::LLVMLoad).then(|| value.operand(0)).filter(|slot| slot.is(Opcode::LLVMAlloca));
    let others = slot.into_iter().flat_map(Value::users).filter(|user| !user.is(Opcode::LLVMLoad));
    match others.collect::<Vec<_>>()[..] {
        [store] if store.is(Opcode::LLVMStore) && store.operand(0).is_argument() => store.operand(0),
        _ => value,
    }
}
