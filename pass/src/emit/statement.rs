//! Emits one statement.

use grafter_ir_model::body::{Kind, Operand, Statement, Unwind};
use grafter_ir_model::llvm::{Block, Builder, Module, Opcode, Value};
use grafter_ir_model::{Callee, METHOD};

use super::function::Emitter;
use crate::plan::code::Id;
use crate::plan::schedule::Guarded;

pub fn is_cheap(statement: &Statement) -> bool {
    statement.is_pure() && !(matches!(statement.kind, Kind::Instruction(_)) && statement.source.is_call())
}

/// A call of the original traversal, with the attributes of the call `model`.
pub fn call_original(
    module: Module,
    builder: &Builder,
    callee: &Callee,
    model: Value,
    arguments: &[Value],
    pad: Option<Block>,
) -> Value {
    let function = callee.slot.map_or(model.called_value(), |slot| {
        let vptr = builder.load(module.pointer(), arguments[callee.this]);
        builder.load(module.pointer(), builder.offset(vptr, 8 * slot.index as i64))
    });
    tidied(builder.call_like(model, function, arguments, pad))
}

/// Drops from a copied call what held only where it came from.
pub fn tidied(copy: Value) -> Value {
    if copy.is(Opcode::LLVMCall) {
        copy.set_tail(false);
    }
    if copy.is_call() {
        copy.set_text_attribute(METHOD, None);
    }
    copy
}

impl Emitter<'_, '_, '_> {
    pub fn guarded(&mut self, statement: Guarded) {
        self.under(statement.when, |emitter| emitter.here(|emitter| emitter.statement(statement.id)));
    }

    pub fn locate(&self, id: Id) {
        self.builder.locate(Some(self.code.statements[id].statement.source), self.code.statements[id].member);
    }

    pub fn operands(&mut self, id: Id) -> Vec<Value> {
        let (code, member) = (self.code, self.code.member_of(id));
        let value = |operand: &Operand| match *operand {
            Operand::Variable(variable) => self.read(member.var(variable)),
            Operand::Integer(constant, _) | Operand::Constant(constant) => constant,
        };
        code.statements[id].statement.operands.iter().map(value).collect()
    }

    fn copy(&self, source: Value, operands: &[Value]) -> Value {
        let copy = self.builder.copy(source);
        operands.iter().enumerate().for_each(|(index, &operand)| copy.set_operand(index, operand));
        tidied(copy)
    }

    pub fn statement(&mut self, id: Id) {
        let (code, program) = (self.code, self.shared.program);
        let (entry, member) = (code.statements[id], code.member_of(id));
        let (statement, source) = (entry.statement, entry.statement.source);
        self.locate(id);
        let operands = self.operands(id);
        let pad = match &statement.unwind {
            Unwind::Propagates => None,
            Unwind::Tail(tail) => Some(self.enter_tail(entry.member, tail.edge)),
            Unwind::Caught { .. } => Some(self.builder.add_block()),
        };
        let result = match &statement.kind {
            Kind::Copy { .. } | Kind::Carried(_) => operands[0],
            &Kind::Count { load, sum } => {
                let old = self.copy(load, &operands[1..]);
                // In another order, the partial sums may overflow though the original ones did not.
                let new = self.copy(sum, &[old, operands[0]]);
                new.drop_wrap_flags();
                self.copy(source, &[new, operands[1]])
            }
            Kind::Leave(tail) => {
                let first = self.enter_tail(entry.member, tail.edge);
                self.builder.jump(first)
            }
            Kind::Call(call) => {
                call_original(self.module, &self.builder, program.callee(call.callee), source, &operands, pad)
            }
            Kind::Instruction(_) if source.is(Opcode::LLVMInvoke) => {
                let (&callee, arguments) = operands.split_last().expect("a call has a callee");
                tidied(self.builder.call_like(source, callee, arguments, pad))
            }
            Kind::Instruction(_) => self.copy(source, &operands),
            Kind::Loop(_) => unreachable!("a loop is a step of its own"),
        };
        statement.result.inspect(|&variable| self.write(member.var(variable), result));
        if let (&Unwind::Caught { threw, pad: landing }, Some(pad)) = (&statement.unwind, pad) {
            let (next, boolean) = (self.builder.add_block(), self.module.int(1));
            self.write(member.var(threw), boolean.zero());
            self.builder.jump(next);
            self.builder.move_to(pad);
            self.write(member.var(member.body.values[&landing]), self.builder.copy(landing));
            self.write(member.var(threw), boolean.int(1));
            self.builder.jump(next);
            self.builder.move_to(next);
        }
    }
}
