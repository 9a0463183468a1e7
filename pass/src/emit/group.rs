//! Emits a group of calls as one call of a stub.

use grafter_ir_model::body::Unwind;
use grafter_ir_model::llvm::{Opcode, Value};

use super::function::Emitter;
use super::prototype::Prototype;
use super::stack::Link;
use crate::plan::schedule::{Group, Guarded, Variant};
use crate::plan::sequence::Sequence;

impl Emitter<'_, '_, '_> {
    pub fn group(&mut self, group: &Group) {
        self.prefetch(&group.ahead);
        for variant in &group.variants {
            self.under(variant.when, |emitter| emitter.variant(group, variant));
        }
    }

    fn variant(&mut self, group: &Group, variant: &Variant) {
        let (code, shared) = (self.code, self.shared);
        let slots: Vec<&[Guarded]> = variant.slots.iter().map(|&slot| &group.slots[slot][..]).collect();
        let Some((sequence, (stub, prototype))) =
            variant.sequence.as_ref().and_then(|own| shared.stubs.get_key_value(own))
        else {
            return slots.concat().into_iter().for_each(|call| self.guarded(call));
        };
        let link = self.unit.and_then(|unit| shared.stack.link(unit, code, group, variant));
        let arguments = self.gather(&slots, sequence, prototype);
        self.here(|emitter| {
            emitter.locate(slots[0][0].id);
            let mut arguments: Vec<_> =
                arguments.iter().map(|&slot| emitter.builder.load(slot.allocated_type(), slot)).collect();
            if let Some((index, depth)) = prototype.depth.zip(emitter.depth) {
                arguments[index] = emitter.builder.binary(
                    Opcode::LLVMAdd,
                    depth,
                    depth.ty().int((link == Some(Link::Counted)).into()),
                );
            }
            // Only running out of memory can throw here, and then it is left open how far each pass had got.
            let clean_up =
                slots.iter().map(|slot| code.statements[slot[0].id]).find_map(|call| match &call.statement.unwind {
                    Unwind::Tail(tail) => Some((call.member, tail.edge)),
                    _ => None,
                });
            let pad = clean_up.map(|(member, edge)| emitter.enter_tail(member, edge));
            let all = emitter.builder.call(*stub, &arguments, pad);
            if link == Some(Link::Tail) {
                let is_forced = prototype.must_tail && prototype.ty() == emitter.function.value_type();
                if is_forced {
                    all.set_must_tail()
                } else {
                    all.set_tail(true)
                }
                return emitter.builder.finish(None);
            }
            for (index, slot) in slots.iter().enumerate() {
                let Some(value) = prototype.unpack(&emitter.builder, all, index) else { continue };
                for call in *slot {
                    let result = code.statements[call.id].statement.result;
                    result.inspect(|&result| emitter.write(code.member_of(call.id).var(result), value));
                }
            }
        });
    }

    /// Slots that hold the stub's arguments. Those of an inactive call stay undefined.
    fn gather(&mut self, slots: &[&[Guarded]], sequence: &Sequence, prototype: &Prototype) -> Vec<Value> {
        let arguments: Vec<_> = prototype.parameters.iter().map(|&ty| self.new_slot(ty)).collect();
        self.here(|emitter| {
            for (index, (&ty, &slot)) in prototype.parameters.iter().zip(&arguments).enumerate() {
                emitter
                    .builder
                    .store(if index < sequence.signature.parameters.len() { ty.undefined() } else { ty.zero() }, slot);
            }
        });
        // The first call's copy of a shared argument is written last, so the other passes' loads of it die.
        for (index, (slot, parameters)) in slots.iter().zip(&sequence.signature.arguments).enumerate().rev() {
            for call in *slot {
                let pass = |emitter: &mut Self| {
                    for (value, &parameter) in emitter.operands(call.id).into_iter().zip(parameters) {
                        emitter.builder.store(value, arguments[parameter]);
                    }
                    if let Some((flags, ty)) =
                        prototype.flags.map(|flags| (arguments[flags], prototype.parameters[flags]))
                    {
                        let with =
                            emitter.builder.binary(Opcode::LLVMOr, emitter.builder.load(ty, flags), ty.int(1 << index));
                        emitter.builder.store(with, flags);
                    }
                };
                if slot.len() == 1 && prototype.flags.is_none() {
                    self.here(pass);
                } else {
                    self.under(call.when, |emitter| emitter.here(pass));
                }
            }
        }
        arguments
    }
}
