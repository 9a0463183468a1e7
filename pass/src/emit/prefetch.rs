//! Emits the prefetches of children that will be visited later.

use grafter_ir_model::llvm::{Opcode, Position, Value};

use super::function::Emitter;
use crate::plan::ahead::{Ahead, Bound, Slot};

const CACHE_LINE: i64 = 64;
/// The most bytes of one node that are prefetched.
const REACH: i64 = 3 * CACHE_LINE;

/// These ask for small code, or would report a load that the program makes only later.
const FORBIDDING: [&str; 3] = ["optsize", "sanitize_memory", "sanitize_thread"];

impl Emitter<'_, '_, '_> {
    pub fn prefetch(&mut self, all: &[Ahead]) {
        let function = self.function;
        for ahead in
            all.iter().filter(|_| !FORBIDDING.iter().any(|name| function.has_attribute(Position::Function, name)))
        {
            self.under(ahead.when, |emitter| emitter.here(|emitter| emitter.prefetch_child(ahead)));
        }
    }

    fn prefetch_child(&mut self, ahead: &Ahead) {
        let (module, node) = (self.module, self.function.parameters()[0]);
        self.locate(ahead.call);
        let slot = match ahead.slot {
            Slot::Field(offset) => self.builder.offset(node, offset),
            Slot::Link(child, offset) => {
                let child = self.read(child);
                self.builder.offset(child, offset)
            }
            Slot::Element { address, stride, bound } => {
                let (address, has_next) = (self.read(address), self.has_next_round(bound));
                self.builder.select(has_next, self.builder.offset(address, stride), address)
            }
        };
        let call = self.code.statements[ahead.call].call().expect("a call visits the child");
        let (builder, number) = (&self.builder, module.int(32));
        let mut child = builder.freeze(builder.load(module.pointer(), slot));
        if call.may_be_null {
            // Nothing is mapped at null, so each prefetch of it would walk the page tables.
            child = builder.select(builder.equal(child, child.ty().zero()), node, child);
        }
        let ty = module.void().function(&[module.pointer(), number, number, number]);
        let intrinsic = module.declare_function("llvm.prefetch.p0", ty);
        let size = call.child_size.min(REACH);
        let last = Some(size - 1).filter(|_| size > CACHE_LINE);
        for offset in (0..(size - CACHE_LINE).max(1)).step_by(CACHE_LINE as usize).chain(last) {
            // To read, into every level of the data cache.
            builder.call(
                intrinsic,
                &[builder.offset(child, offset), number.int(0), number.int(3), number.int(1)],
                None,
            );
        }
    }

    fn has_next_round(&mut self, bound: Bound) -> Value {
        let mut sides = self.operands(bound.compare);
        let (builder, counter) = (&self.builder, sides[bound.counter]);
        sides[bound.counter] = match counter.ty().is_pointer() {
            true => builder.offset(counter, bound.step),
            false => builder.binary(Opcode::LLVMAdd, counter, counter.ty().int(bound.step)),
        };
        let holds =
            builder.compare(self.code.statements[bound.compare].statement.source.predicate(), sides[0], sides[1]);
        builder.equal(holds, holds.ty().int(bound.goes_on.into()))
    }
}
