//! Brings every way of adding to an integer in memory into one form: `*p = *p + amount`, at the width of `*p`.

use crate::llvm::{Builder, Module, Opcode, Value};

/// Operations between the load and the store, and in an address, that are looked through.
const DEPTH: usize = 8;

/// `is_marker` tells the calls that only pass an address on.
pub fn isolate_counters(module: Module, function: Value, is_marker: impl Fn(Value) -> bool) {
    let stores = function.instructions().into_iter().filter(|at| at.is(Opcode::LLVMStore) && at.is_simple_access());
    for store in stores {
        let Some(width) = store.operand(0).ty().int_width() else { continue };
        let search = Search { store, width, is_marker: &is_marker };
        let Some(chain) = search.chain(store.operand(0), DEPTH) else { continue };
        let (load, adds) = (chain[0], |step: &Value| step.is(Opcode::LLVMAdd) || step.is(Opcode::LLVMSub));
        if !chain.iter().any(adds) {
            continue;
        }
        store.set_operand(1, load.operand(0));
        if chain.len() > 2 {
            // In wrapping arithmetic, what the chain makes of 0 is what it adds to any value.
            load.replace_uses(load.ty().zero());
            chain[1..].iter().for_each(|step| step.drop_wrap_flags());
            store.set_operand(0, Builder::before(module, store).binary(Opcode::LLVMAdd, load, store.operand(0)));
        }
    }
}

struct Search<'a, F> {
    store: Value,
    width: u32,
    is_marker: &'a F,
}

impl<F: Fn(Value) -> bool> Search<'_, F> {
    /// The instructions from the load of the old value up to `value`, if they only add to it and have no other use.
    fn chain(&self, value: Value, depth: usize) -> Option<Vec<Value>> {
        use Opcode::*;
        if depth == 0 || !value.is_instruction() || value.users().len() != 1 || value.ty().int_width()? < self.width {
            return None;
        }
        let sides = match value.opcode()? {
            LLVMLoad => {
                let is_old = value.ty() == self.store.operand(0).ty()
                    && self.is_current(value)
                    && self.are_equal(value.operand(0), self.store.operand(1), DEPTH);
                return is_old.then(|| vec![value]);
            }
            LLVMAdd => 2,
            LLVMSub | LLVMZExt | LLVMSExt | LLVMTrunc => 1,
            _ => return None,
        };
        let mut chain = (0..sides).find_map(|side| self.chain(value.operand(side), depth - 1))?;
        chain.push(value);
        Some(chain)
    }

    /// Whether nothing is written between a load and the store.
    fn is_current(&self, load: Value) -> bool {
        let only_reads = |at: &Value| !at.has_effects() || at.is(Opcode::LLVMLoad) && at.is_simple_access();
        std::iter::successors(Some(load), |at| at.next_instruction()).find(|at| !only_reads(at)) == Some(self.store)
    }

    fn are_equal(&self, a: Value, b: Value, depth: usize) -> bool {
        use Opcode::*;
        if a == b || depth == 0 || !a.is_instruction() || !b.is_instruction() {
            return a == b;
        }
        let is_alike = match a.opcode().filter(|&opcode| b.is(opcode) && a.ty() == b.ty()) {
            Some(LLVMLoad) => self.is_current(a) && self.is_current(b),
            Some(LLVMGetElementPtr) => a.gep_source_type() == b.gep_source_type(),
            Some(LLVMCall) => (self.is_marker)(a),
            Some(LLVMAdd | LLVMSub | LLVMMul | LLVMAnd | LLVMURem | LLVMSRem | LLVMLShr | LLVMZExt | LLVMSExt) => true,
            _ => false,
        };
        let (x, y) = (a.operands(), b.operands());
        is_alike && x.len() == y.len() && x.iter().zip(&y).all(|(&a, &b)| self.are_equal(a, b, depth - 1))
    }
}
