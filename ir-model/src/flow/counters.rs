//! Finds integers that are only added to, so that the order of the additions does not matter.

use crate::Map;
use crate::llvm::{Opcode, Value};

/// `*p += amount`, as three instructions whose values nothing else uses.
#[derive(Clone, Copy)]
pub struct Counter {
    pub load: Value,
    pub sum: Value,
    pub amount: Value,
    pub size: u8,
}

/// The counters of a function, by their stores.
pub fn find(function: Value) -> Map<Value, Counter> {
    let stores = function.instructions().into_iter().filter(|store| store.is(Opcode::LLVMStore));
    stores.filter_map(|store| Some((store, counter(store)?))).collect()
}

fn counter(store: Value) -> Option<Counter> {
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
            && load.operand(0) == store.operand(1)
            && only_reads_between(load, store)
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

fn only_reads_between(load: Value, store: Value) -> bool {
    let is_harmless = |at: &Value| !at.has_effects() || at.is(Opcode::LLVMLoad) && at.is_simple_access();
    std::iter::successors(load.next_instruction(), |at| at.next_instruction()).find(|at| !is_harmless(at))
        == Some(store)
}
