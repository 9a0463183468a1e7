//! Stubs: they pick the fused function by vptr, and make the original calls for a vptr that they do not know.

use grafter_ir_model::llvm::{Block, Builder, Linkage, Module, Opcode, Position, Predicate, Value};
use grafter_ir_model::{DynamicType, Program};

use super::prototype::Prototype;
use super::statement::call_original;
use super::verify;
use crate::limits;
use crate::plan::sequence::Sequence;
use crate::plan::{Dispatch, UnitId};

pub struct Stub<'s, 'c> {
    pub program: &'s Program<'c>,
    pub sequence: &'s Sequence,
    pub prototype: &'s Prototype,
    /// A function that it is compiled like.
    pub model: Value,
}

impl Stub<'_, '_> {
    fn module(&self) -> Module {
        self.program.catalog.module
    }

    fn start(&self, role: &str, attributes: &[&str]) -> (Value, Builder) {
        let names = self.sequence.callees.iter().map(|&callee| &*self.program.callee(callee).name);
        let function = self.prototype.declare(role, names, self.model);
        attributes.iter().for_each(|name| function.add_attribute(Position::Function, name, 0));
        (function, Builder::at_end(self.module(), function.add_block()))
    }

    /// A block that hands the call on to `callee`.
    fn forwarding(&self, builder: &Builder, callee: Value) -> Block {
        let block = builder.add_block();
        self.prototype.forward(&Builder::at_end(self.module(), block), callee);
        block
    }

    pub fn build(
        &self,
        dispatch: &Dispatch,
        function_of: impl Fn(UnitId) -> Value,
        is_leaf: impl Fn(UnitId) -> bool,
    ) -> Value {
        let originals = self.originals();
        // Each call site predicts its own classes best, but a long chain at each is too much code for -Os.
        let is_shared = dispatch.arms.len() > 2 && self.model.has_attribute(Position::Function, "optsize");
        let (stub, builder) = self.start("stub", &[if is_shared { "noinline" } else { "alwaysinline" }]);
        let (parameters, unfused) = (stub.parameters(), self.forwarding(&builder, originals));
        let require = |condition| {
            let next = builder.add_block();
            builder.likely_branch(condition, next, unfused);
            builder.move_to(next);
        };
        if let Some(null) = dispatch.null {
            let (next, is_null) = (builder.add_block(), builder.equal(parameters[0], parameters[0].ty().zero()));
            function_of(null).add_attribute(Position::Function, "alwaysinline", 0);
            builder.branch(is_null, self.forwarding(&builder, function_of(null)), next);
            builder.move_to(next);
        }
        if let Some(depth) = self.prototype.depth.map(|index| parameters[index]) {
            require(builder.compare(Predicate::LLVMIntULT, depth, depth.ty().int(limits::DEPTH)));
        }
        if let Some(flags) = self.prototype.flags.map(|index| parameters[index]) {
            // When one pass is left, its original is faster.
            let others =
                builder.binary(Opcode::LLVMAnd, flags, builder.binary(Opcode::LLVMSub, flags, flags.ty().int(1)));
            require(self.prototype.is_active(&builder, others, -1));
            // Only a virtual call vouches for the vptr.
            let is_virtual = self.sequence.callees.iter().map(|&callee| self.program.callee(callee).slot.is_some());
            let bits =
                is_virtual.enumerate().fold(0, |bits, (index, is_virtual)| bits | i64::from(is_virtual) << index);
            if (1..self.sequence.callees.len() as u32 - 1).contains(&bits.count_ones()) {
                require(self.prototype.is_active(&builder, flags, bits));
            }
        }
        let [likely, rare] = [false, true].map(|is_rare| {
            let arms = dispatch.arms.iter().filter_map(|&(ty, unit)| Some((ty?, unit)));
            let mut arms: Vec<_> = arms.filter(|&(ty, _)| self.program.is_likely(ty) != is_rare).collect();
            // Most nodes of a tree are leaves, but most of a list are not its end.
            let is_list = arms.len() == 2;
            arms.sort_by_key(|&(_, unit)| is_leaf(unit) == is_list);
            arms.into_iter().map(|(ty, unit)| (self.address_point(&builder, ty), function_of(unit))).collect::<Vec<_>>()
        });
        if likely.is_empty() && rare.is_empty() {
            self.prototype.forward(&builder, function_of(dispatch.arms[0].1));
        } else if likely.is_empty() || rare.is_empty() || likely.len() > limits::CHAIN_LENGTH {
            self.choose(&builder, &[likely, rare].concat(), originals);
        } else {
            let (others, elsewhere) = self.start("rare", &["noinline"]);
            self.choose(&elsewhere, &rare, originals);
            verify(others);
            self.choose(&builder, &likely, others);
        }
        verify(stub);
        stub
    }

    fn choose(&self, builder: &Builder, arms: &[(Value, Value)], otherwise: Value) {
        if arms.len() > limits::CHAIN_LENGTH {
            return self.table(builder, arms, otherwise);
        }
        self.chain(builder, arms, |function| self.forwarding(builder, function), self.forwarding(builder, otherwise));
    }

    /// The value of a vptr. A vtable that no unit defines has no objects, and its weak reference is null.
    fn address_point(&self, builder: &Builder, ty: DynamicType) -> Value {
        let module = self.module();
        let (vtable, symbol, offset) =
            self.program.catalog.address_point(ty).expect("only classes with a vtable are planned");
        let weak = || module.declare_variable(symbol, module.int(8), Linkage::LLVMExternalWeakLinkage);
        builder.offset(vtable.or_else(|| module.global(symbol)).unwrap_or_else(weak), offset)
    }

    fn vptr(&self, builder: &Builder) -> Value {
        builder.load(self.module().pointer(), builder.block().function().parameters()[0])
    }

    fn chain(&self, builder: &Builder, arms: &[(Value, Value)], block_for: impl Fn(Value) -> Block, otherwise: Block) {
        let (vptr, mut blocks) = (self.vptr(builder), Vec::new());
        for (index, &(address, function)) in arms.iter().enumerate() {
            let shared = arms[..index].iter().position(|arm| arm.1 == function);
            blocks.push(shared.map_or_else(|| block_for(function), |earlier| blocks[earlier]));
            if index + 1 == arms.len() {
                return builder.likely_branch(builder.equal(vptr, address), blocks[index], otherwise);
            }
            let next = builder.add_block();
            builder.branch(builder.equal(vptr, address), blocks[index], next);
            builder.move_to(next);
        }
    }

    /// Dispatch in constant time. The linker decides where vtables lie, so the table is a cache that fills as the
    /// program runs. Each entry checks the vptr for itself, which makes collisions and races harmless.
    fn table(&self, builder: &Builder, arms: &[(Value, Value)], originals: Value) {
        let (module, pointer, word) = (self.module(), self.module().pointer(), self.module().int(64));
        let size = (32 * arms.len()).next_power_of_two();
        let table = module.add_variable("grafter.cache", pointer.array(size).zero());
        let slot = |builder: &Builder| {
            // A vtable has at least 24 bytes, so neighbours differ in these bits.
            let bits = builder.binary(
                Opcode::LLVMLShr,
                builder.cast(Opcode::LLVMPtrToInt, self.vptr(builder), word),
                word.int(4),
            );
            builder.element(pointer, table, builder.binary(Opcode::LLVMAnd, bits, word.int(size as i64 - 1)))
        };

        let (search, searching) = self.start("search", &["noinline"]);
        let entry = |&(address, function): &(Value, Value)| {
            let (entry, builder) = self.start("entry", &["noinline"]);
            self.chain(
                &builder,
                &[(address, function)],
                |own| self.forwarding(&builder, own),
                self.forwarding(&builder, search),
            );
            verify(entry);
            (address, entry)
        };
        let found = searching.alloca(pointer);
        let (own_slot, fill) = (slot(&searching), searching.add_block());
        let choose = |entry| {
            let builder = Builder::at_end(module, searching.add_block());
            builder.store(entry, found);
            builder.jump(fill).block()
        };
        self.chain(
            &searching,
            &arms.iter().map(entry).collect::<Vec<_>>(),
            choose,
            self.forwarding(&searching, originals),
        );
        searching.move_to(fill);
        let entry = searching.load(pointer, found);
        searching.shared_store(entry, own_slot);
        self.prototype.forward(&searching, entry);
        search.promote(&[found]);
        verify(search);

        let cached = builder.shared_load(pointer, slot(builder));
        let is_filled = builder.compare(Predicate::LLVMIntNE, cached, pointer.zero());
        builder.likely_branch(is_filled, self.forwarding(builder, cached), self.forwarding(builder, search));
    }

    /// A function that makes the original calls, in order.
    fn originals(&self) -> Value {
        let (function, builder) = self.start("unfused", &["noinline"]);
        let (module, parameters) = (self.module(), function.parameters());
        let callees: Vec<_> = self.sequence.callees.iter().map(|&callee| self.program.callee(callee)).collect();
        let results: Vec<_> = callees
            .iter()
            .map(|callee| Some(callee.model.ty()).filter(|ty| !ty.is_void()).map(|ty| builder.alloca(ty)))
            .collect();
        for (index, (callee, arguments)) in callees.iter().zip(&self.sequence.signature.arguments).enumerate() {
            let (active, next) = (builder.add_block(), builder.add_block());
            let flags =
                self.prototype.flags.map(|flags| self.prototype.is_active(&builder, parameters[flags], 1 << index));
            builder.branch(flags.unwrap_or(module.int(1).int(1)), active, next);
            builder.move_to(active);
            let arguments: Vec<_> = arguments.iter().map(|&parameter| parameters[parameter]).collect();
            let call = call_original(module, &builder, callee, callee.model, &arguments, None);
            results[index].inspect(|&result| _ = builder.store(call, result));
            builder.jump(next);
            builder.move_to(next);
        }
        let result_of =
            |call: usize| builder.load(callees[call].model.ty(), results[call].expect("the call has a result"));
        builder.finish(self.prototype.pack(&builder, result_of));
        function.promote(&results.into_iter().flatten().collect::<Vec<_>>());
        verify(function);
        function
    }
}
