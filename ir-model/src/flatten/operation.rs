//! Describes what an instruction computes, for value numbering.

use super::Flattener;
use crate::body::{Comparison, Operation};
use crate::llvm::{Opcode, Predicate, Value};
use crate::program::Resolved;

impl Flattener<'_> {
    /// `is_pure` says that it has no effect but to read.
    pub(super) fn operation(&self, instruction: Value, is_pure: bool) -> Operation {
        use Opcode::*;
        let Some(opcode) = instruction.opcode().filter(|_| is_pure) else { return Operation::Opaque };
        let key = || (instruction.ty(), [vec![opcode as i64], instruction.variant()].concat());
        if let Some((constant, terms)) = self.sum(instruction) {
            return Operation::Sum(
                constant,
                terms.into_iter().map(|(value, scale)| (self.operand(value), scale)).collect(),
            );
        }
        let is_scalar = instruction.ty().int_width().is_some_and(|width| width <= 64);
        let divisor = || instruction.operand(1).as_int().filter(|_| instruction.is_exact());
        match opcode {
            LLVMSExt | LLVMZExt if is_scalar => Operation::Extend { signed: opcode == LLVMSExt },
            LLVMSDiv if is_scalar && divisor().is_some_and(|by| by > 0) => {
                Operation::ExactQuotient(divisor().unwrap_or(1))
            }
            LLVMAShr if is_scalar && divisor().is_some_and(|by| (0..32).contains(&by)) => {
                Operation::ExactQuotient(1 << divisor().unwrap_or(0))
            }
            LLVMICmp if is_scalar => match self.comparison(instruction) {
                Some((comparison, a, b)) => Operation::Compare(comparison, [self.operand(a), self.operand(b)], key()),
                None => Operation::Function(key()),
            },
            LLVMSelect if instruction.ty().is_pointer() && instruction.operands().iter().any(|arm| arm.is_zero()) => {
                Operation::OrNull
            }
            LLVMLoad => Operation::Load(key()),
            // The key does not hold all that these depend on, and two freezes of one value may differ.
            LLVMGetElementPtr | LLVMShuffleVector | LLVMFreeze | LLVMAlloca => Operation::Opaque,
            _ => Operation::Function(key()),
        }
    }

    fn sum(&self, instruction: Value) -> Option<(i64, Vec<(Value, i64)>)> {
        use Opcode::*;
        let module = self.view.catalog.module;
        let is_word = |value: Value| value.ty().is_pointer() || value.ty().int_width() == Some(64);
        let operand = |index| instruction.operand(index);
        if !instruction.is_instruction()
            || !is_word(instruction) && instruction.ty().int_width().is_none_or(|width| width > 64)
        {
            return None;
        }
        let terms = match instruction.opcode()? {
            LLVMGetElementPtr => {
                let (constant, indices) = module.gep_offset(instruction)?;
                let terms: Vec<_> = [(operand(0), 1)].into_iter().chain(indices).collect();
                return terms.iter().all(|&(value, _)| is_word(value)).then_some((constant, terms));
            }
            LLVMAdd => vec![(operand(0), 1), (operand(1), 1)],
            LLVMSub => vec![(operand(0), 1), (operand(1), -1)],
            LLVMMul => vec![(operand(0), operand(1).as_int()?)],
            LLVMShl => vec![(operand(0), 1 << operand(1).as_int().filter(|by| (0..32).contains(by))?)],
            LLVMPtrToInt | LLVMIntToPtr if is_word(instruction) && is_word(operand(0)) => vec![(operand(0), 1)],
            _ => return None,
        };
        Some((0, terms))
    }

    /// How far `value` is from `base`, if that is a constant.
    pub(super) fn offset_from(&self, mut value: Value, base: Value) -> Option<i64> {
        let mut total = 0i64;
        while value != base {
            if let Some(Resolved::Marker(_)) = self.instance.calls.get(&value) {
                value = value.operand(0);
                continue;
            }
            let (constant, terms) = self.sum(value)?;
            let (known, unknown): (Vec<_>, Vec<_>) = terms.into_iter().partition(|(term, _)| term.as_int().is_some());
            let &[(next, 1)] = &unknown[..] else { return None };
            let known = known.into_iter().filter_map(|(term, scale)| Some(term.as_int()?.wrapping_mul(scale)));
            total = known.fold(total.wrapping_add(constant), i64::wrapping_add);
            value = next;
        }
        Some(total)
    }

    /// If the loop of `counter` goes on only while that is below a bound which it can hold: whether it can do so
    /// below its sign bit.
    pub(super) fn bound_of(&self, counter: Value) -> Option<bool> {
        use Opcode::*;
        let test = Some(counter.block().terminator()).filter(|last| last.is(LLVMBr))?.operand(0);
        let test = Some(test).filter(|test| test.is_instruction() && test.is(LLVMICmp))?;
        let (Comparison::StaysBelow { signed }, below, bound) = self.comparison(test)? else { return None };
        let is_extended = |value: Value| value.is(LLVMZExt) || value.is(LLVMSExt);
        if test.block() != counter.block() || below != counter && !(is_extended(below) && below.operand(0) == counter) {
            return None;
        }
        // The bits that the bound needs, as the comparison sees it.
        let needed = match (bound.as_int(), bound.opcode()) {
            (Some(constant @ 0..), _) => i64::BITS - constant.leading_zeros(),
            (_, Some(LLVMZExt)) => bound.operand(0).ty().int_width()?,
            (_, Some(LLVMSExt)) if signed => bound.operand(0).ty().int_width()? - 1,
            _ => bound.ty().int_width()? - u32::from(signed),
        };
        let width = counter.ty().int_width()?;
        (needed < width || needed == width && below.is(LLVMZExt)).then_some(needed < width)
    }

    fn comparison(&self, compare: Value) -> Option<(Comparison, Value, Value)> {
        use Predicate::*;
        let (a, b, block) = (compare.operand(0), compare.operand(1), compare.block());
        if !a.ty().is_pointer() && a.ty().int_width()? > 64 {
            return None;
        }
        let (last, predicate) = (block.terminator(), compare.predicate());
        let ends_loop = || {
            let targets = last.successors();
            self.is_header(block)
                && last.is(Opcode::LLVMBr)
                && targets.len() == 2
                && last.operand(0) == compare
                && !self.is_inside(targets[1], block)
        };
        let below = Comparison::StaysBelow { signed: matches!(predicate, LLVMIntSLT | LLVMIntSGT) };
        match predicate {
            LLVMIntEQ => Some((Comparison::Equal, a, b)),
            LLVMIntNE => Some((Comparison::Unequal, a, b)),
            LLVMIntULT | LLVMIntSLT if ends_loop() => Some((below, a, b)),
            LLVMIntUGT | LLVMIntSGT if ends_loop() => Some((below, b, a)),
            _ => None,
        }
    }
}
