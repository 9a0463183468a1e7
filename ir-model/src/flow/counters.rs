//! Finds integers that are only added to, so that the order of the additions does not matter.

use super::Input;
use crate::Map;
use crate::llvm::{Opcode, Value};
use crate::program::Resolved;

/// `*p += amount`, as three instructions whose values nothing else uses.
#[derive(Clone, Copy)]
pub struct Counter {
    pub load: Value,
    pub sum: Value,
    pub amount: Value,
    pub size: u8,
}

/// The counters of a function, by their stores.
pub fn find(input: &Input) -> Map<Value, Counter> {
    let stores = input.function.instructions().into_iter().filter(|store| store.is(Opcode::LLVMStore));
    stores.filter_map(|store| Some((store, counter(input, store)?))).collect()
}

fn counter(input: &Input, store: Value) -> Option<Counter> {
    let sum = store.operand(0);
    let sides: &[usize] = match sum.opcode().filter(|_| sum.is_instruction())? {
        Opcode::LLVMAdd => &[0, 1],
        Opcode::LLVMSub => &[0],
        _ => return None,
    };
    let size = sum.ty().int_width().filter(|width| matches!(width, 8 | 16 | 32 | 64))? / 8;
    let is_old_value = |load: Value| {
        load.is(Opcode::LLVMLoad)
            && load.is_simple_access()
            && load.users().len() == 1
            && is_same_address(input, load.operand(0), store.operand(1))
            && only_reads_between(input, load, store)
    };
    let side = *sides.iter().find(|&&side| is_old_value(sum.operand(side)))?;
    // Aligned counters of one size are the same or do not overlap.
    (store.is_simple_access() && store.alignment() >= size && sum.users().len() == 1).then(|| Counter {
        load: sum.operand(side),
        sum,
        amount: sum.operand(1 - side),
        size: size as u8,
    })
}

fn is_marker(input: &Input, value: Value) -> bool {
    matches!(input.calls.get(&value), Some(Resolved::Marker(_)))
}

fn is_same_address(input: &Input, a: Value, b: Value) -> bool {
    let ((a, a_offset), (b, b_offset)) = (input.catalog.module.strip_offsets(a), input.catalog.module.strip_offsets(b));
    a_offset == b_offset
        && (a == b || is_marker(input, a) && is_marker(input, b) && is_same_address(input, a.operand(0), b.operand(0)))
}

fn only_reads_between(input: &Input, load: Value, store: Value) -> bool {
    let is_harmless =
        |at: &Value| !at.has_effects() || at.is(Opcode::LLVMLoad) && at.is_simple_access() || is_marker(input, *at);
    std::iter::successors(load.next_instruction(), |at| at.next_instruction()).find(|at| !is_harmless(at))
        == Some(store)
}
