//! Copies tails: the code that runs after a failure, block by block as it was written.

use grafter_ir_model::llvm::{Block, Opcode, Value};
use grafter_ir_model::tail::{self, Edge};

use super::function::Emitter;
use super::statement::tidied;

impl Emitter<'_, '_, '_> {
    /// Gives the tail's phis their values, and returns the block to go to.
    pub fn enter_tail(&mut self, member: usize, edge: Edge) -> Block {
        self.pass_on(member, edge);
        let (resume, location) = (self.builder.block(), edge.from.terminator());
        let mut fresh = tail::blocks(edge.to);
        fresh.retain(|&block| !self.tails.contains_key(&(member, block)));
        self.tails.extend(fresh.iter().map(|&block| ((member, block), self.function.add_block())));
        fresh.into_iter().for_each(|block| self.copy_block(member, block));
        self.builder.move_to(resume);
        self.builder.locate(Some(location), member);
        self.tails[&(member, edge.to)]
    }

    fn value(&mut self, member: usize, value: Value) -> Value {
        let member = &self.code.members[member];
        member.body.values.get(&value).map_or(value, |&variable| self.read(member.var(variable)))
    }

    fn define(&mut self, member: usize, source: Value, value: Value) {
        let member = &self.code.members[member];
        member.body.values.get(&source).inspect(|&&variable| self.write(member.var(variable), value));
    }

    fn incoming_slot(&mut self, member: usize, phi: Value) -> Value {
        let slot = self.incoming.get(&(member, phi)).copied().unwrap_or_else(|| self.new_slot(phi.ty()));
        *self.incoming.entry((member, phi)).or_insert(slot)
    }

    fn pass_on(&mut self, member: usize, edge: Edge) {
        for (phi, value) in edge.to.phis().into_iter().filter_map(|phi| Some((phi, phi.incoming_from(edge.from)?))) {
            let (value, slot) = (self.value(member, value), self.incoming_slot(member, phi));
            self.builder.store(value, slot);
        }
    }

    fn copy_block(&mut self, member: usize, from: Block) {
        self.builder.move_to(self.tails[&(member, from)]);
        let mut code = from.instructions();
        // Phis become loads, which a landing pad must precede.
        code.sort_by_key(|instruction| !instruction.is(Opcode::LLVMLandingPad));
        for source in code {
            self.builder.locate(Some(source), member);
            let value = if source.is(Opcode::LLVMPHI) {
                let slot = self.incoming_slot(member, source);
                self.builder.load(source.ty(), slot)
            } else if self.shared.program.is_marker(source) {
                self.value(member, source.operand(0))
            } else {
                self.copy_instruction(member, source)
            };
            if !source.is(Opcode::LLVMInvoke) {
                self.define(member, source, value);
            }
        }
    }

    fn copy_instruction(&mut self, member: usize, source: Value) -> Value {
        assert!(self.code.is_host || !source.is(Opcode::LLVMRet), "a pass that returns from a tail cannot be fused");
        let (from, targets) = (source.block(), if source.is_terminator() { source.successors() } else { Vec::new() });
        let is_invoke = source.is(Opcode::LLVMInvoke);
        targets.iter().skip(is_invoke.into()).for_each(|&to| self.pass_on(member, Edge { from, to }));
        let operands = source.operands().into_iter().enumerate().filter(|(_, operand)| !operand.is_block());
        let operands: Vec<_> = operands.map(|(index, operand)| (index, self.value(member, operand))).collect();
        let copy = tidied(self.builder.copy(source));
        operands.into_iter().for_each(|(index, operand)| copy.set_operand(index, operand));
        targets.iter().enumerate().for_each(|(index, &to)| copy.set_successor(index, self.tails[&(member, to)]));
        if is_invoke {
            // Its result exists only on the normal edge.
            let normal = self.builder.add_block();
            copy.set_successor(0, normal);
            self.builder.move_to(normal);
            self.define(member, source, copy);
            self.pass_on(member, Edge { from, to: targets[0] });
            self.builder.jump(self.tails[&(member, targets[0])]);
        }
        copy
    }
}
