//! How a sequence is called: its parameters, then its active flags and depth if it has them.

use grafter_ir_model::Program;
use grafter_ir_model::llvm::{Builder, Linkage, Module, Opcode, Position, Predicate, Type, Value};

use super::stack::Stack;
use crate::plan::sequence::Sequence;

/// LLVM's `fastcc`.
const FAST: u32 = 8;

#[derive(Clone)]
pub struct Prototype {
    module: Module,
    pub parameters: Vec<Type>,
    /// The pointers whose targets the calls reach in no other way.
    exclusive: Vec<usize>,
    /// The parameter with one bit for each call.
    pub flags: Option<usize>,
    pub depth: Option<usize>,
    /// The calls that return a value, each with its type.
    results: Vec<(usize, Type)>,
    /// Whether tail calls must be forced, because some arguments are on the stack.
    pub must_tail: bool,
}

impl Prototype {
    pub fn new(program: &Program, sequence: &Sequence, stack: &Stack) -> Prototype {
        let (module, signature) = (program.catalog.module, &sequence.signature);
        let mut parameters: Vec<_> = signature.parameters.iter().map(|parameter| parameter.ty).collect();
        let mut add = |width| {
            parameters.push(module.int(width));
            parameters.len() - 1
        };
        let flags = signature.flagged.then(|| add(if sequence.callees.len() > 32 { 64 } else { 32 }));
        let depth = stack.counts_depth(signature).then(|| add(32));
        let results = sequence.callees.iter().map(|&callee| program.callee(callee).model.ty()).enumerate();
        let results = results.filter(|(_, ty)| !ty.is_void()).collect();
        let is_exclusive = |&index: &usize| {
            signature.parameters[index].target.is_exclusive && signature.parameters[index].ty.is_pointer()
        };
        let exclusive = (0..signature.parameters.len()).filter(is_exclusive).collect();
        Prototype {
            module,
            parameters,
            exclusive,
            flags,
            depth,
            results,
            must_tail: stack.forces_tail_calls(signature),
        }
    }

    pub fn ty(&self) -> Type {
        let result = match self.results[..] {
            [] => self.module.void(),
            [(_, only)] => only,
            _ => self.module.record(&self.results.iter().map(|result| result.1).collect::<Vec<_>>()),
        };
        result.function(&self.parameters)
    }

    /// An empty function, compiled as `model` is. Real programs pass undefined values, so nothing is `noundef`.
    pub fn declare<'n>(&self, role: &str, names: impl IntoIterator<Item = &'n str>, model: Value) -> Value {
        let name = names.into_iter().take(3).fold(format!("grafter.{role}"), |all, name| format!("{all}.{name}"));
        let name = name.replace("::", "_").replace(|c: char| !c.is_ascii_alphanumeric() && !"._".contains(c), "");
        let function = self.module.add_function(&name, self.ty(), Linkage::LLVMInternalLinkage);
        function.set_convention(FAST);
        function.compile_like(model);
        self.exclusive.iter().for_each(|&index| function.add_attribute(Position::Parameter(index), "noalias", 0));
        function
    }

    pub fn is_active(&self, builder: &Builder, flags: Value, bits: i64) -> Value {
        builder.compare(
            Predicate::LLVMIntNE,
            builder.binary(Opcode::LLVMAnd, flags, flags.ty().int(bits)),
            flags.ty().zero(),
        )
    }

    /// The function's result, from that of each call.
    pub fn pack(&self, builder: &Builder, mut result_of: impl FnMut(usize) -> Value) -> Option<Value> {
        match self.results[..] {
            [] => None,
            [(only, _)] => Some(result_of(only)),
            _ => Some(
                self.results.iter().enumerate().fold(self.ty().result().undefined(), |all, (index, &(call, _))| {
                    builder.insert(all, result_of(call), index)
                }),
            ),
        }
    }

    pub fn unpack(&self, builder: &Builder, all: Value, call: usize) -> Option<Value> {
        let index = self.results.iter().position(|result| result.0 == call)?;
        Some(if self.results.len() == 1 { all } else { builder.extract(all, index) })
    }

    /// Hands the function's own arguments on to `callee`, and returns what that does.
    pub fn forward(&self, builder: &Builder, callee: Value) {
        let call = builder.call_typed(self.ty(), callee, &builder.block().function().parameters(), None);
        call.set_convention(FAST);
        if self.must_tail {
            call.set_must_tail()
        } else {
            call.set_tail(true)
        }
        builder.finish((!self.results.is_empty()).then_some(call));
    }
}
