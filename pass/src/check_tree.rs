//! The checking mode: calls the hooks of `runtime/check_tree.c`, which explains the check.

use grafter_ir_model::llvm::{Block, Builder, Linkage, Module, Opcode, Position, Value};
use grafter_ir_model::walks::{Link, Walker, Walks};
use grafter_ir_model::{Catalog, Map, stash};

use crate::transaction;

/// Makes the program check that what its traversals walk is a tree.
pub fn instrument(catalog: &Catalog) {
    let module = catalog.module;
    if module.size(module.pointer()) != Some(8) {
        return module.warn("check-tree needs a 64-bit target; nothing is checked");
    }
    let mut functions = module.functions();
    functions.retain(|&function| !stash::is_copy(function));
    let prepared = transaction::attempt(module, || {
        let walks = Walks::find(catalog);
        let mut hooks = Hooks::link(module);
        for walker in &walks.walkers {
            hooks.add_to(walker, &catalog.name_of(walker.function));
        }
        (walks, hooks)
    });
    let Some((walks, hooks)) = prepared else { return };
    // A traversal that only reads now writes the checker's state.
    walks.walkers.iter().for_each(|walker| walker.function.remove_attribute(Position::Function, "memory"));
    walks.commit();
    functions.into_iter().flat_map(Value::instructions).for_each(|instruction| hooks.note_write(instruction));
}

struct Hooks {
    module: Module,
    begin: Value,
    end: Value,
    follow: Value,
    wrote: Value,
    texts: Map<String, Value>,
}

impl Hooks {
    fn link(module: Module) -> Hooks {
        let bitcode = include_bytes!(concat!(env!("OUT_DIR"), "/check_tree.bc"));
        assert!(module.link(bitcode), "the run-time support cannot be linked");
        let [begin, end, follow, wrote] = ["begin_walk", "end_walk", "follow", "wrote"].map(|name| {
            let hook = module.global(&format!("grafter.new.{name}")).expect("check_tree.c defines it");
            hook.set_linkage(Linkage::LLVMInternalLinkage);
            hook.set_name(&format!("grafter.{name}"));
            hook
        });
        Hooks { module, begin, end, follow, wrote, texts: Map::default() }
    }

    fn text(&mut self, text: &str) -> Value {
        *self.texts.entry(text.to_owned()).or_insert_with(|| self.module.add_text("grafter.name", text))
    }

    fn add_to(&mut self, walker: &Walker, name: &str) {
        walker.links.iter().for_each(|link| self.follow(link));
        for &(call, node) in walker.starts.iter().filter(|(call, _)| !call.is_must_tail()) {
            Builder::before(self.module, call).call(self.begin, &[node, self.text(name)], None);
            let next = match call.is_terminator() {
                true => call.successors().into_iter().filter_map(first_statement).collect(),
                false => Vec::from_iter(call.next_instruction()),
            };
            next.into_iter().for_each(|next| _ = Builder::before(self.module, next).call(self.end, &[], None));
        }
    }

    fn follow(&mut self, link: &Link) {
        let is_phi = link.node.is(Opcode::LLVMPHI);
        let next = if is_phi { first_statement(link.node.block()) } else { link.node.next_instruction() };
        let Some(next) = next else { return };
        let (field, name) = link.field.as_ref().map(|(address, name)| (*address, self.text(name))).unzip();
        let handle = link.buffer.map(|load| load.operand(0));
        let arguments = [Some(link.node), Some(link.holder), field, link.slot, handle, link.buffer, name];
        let arguments = arguments.map(|argument| argument.unwrap_or(self.module.pointer().zero()));
        Builder::before(self.module, next).call(self.follow, &arguments, None);
    }

    /// Any write that could carry an address may change a link, whichever function it is in.
    fn note_write(&self, instruction: Value) {
        let Some((address, size)) = written_bytes(self.module, instruction) else { return };
        // A function's own locals are younger than any walk that it runs in.
        let is_local = address.underlying_object().is(Opcode::LLVMAlloca);
        if !is_local && address.ty() == self.module.pointer() && size.ty() == self.module.int(64) {
            Builder::before(self.module, instruction).call(self.wrote, &[address, size], None);
        }
    }
}

fn written_bytes(module: Module, instruction: Value) -> Option<(Value, Value)> {
    let sized = |address: usize, value: usize| {
        let ty = Some(instruction.operand(value).ty()).filter(|ty| ty.may_hold_address())?;
        Some((instruction.operand(address), module.int(64).int(module.store_size(ty)?)))
    };
    match instruction.opcode()? {
        Opcode::LLVMStore => sized(1, 0),
        Opcode::LLVMAtomicRMW | Opcode::LLVMAtomicCmpXchg => sized(0, 1),
        Opcode::LLVMCall => {
            let name = instruction.called_function()?.name();
            let copies = matches!(name.trim_start_matches("llvm.").split('.').next(), Some("memcpy" | "memmove"));
            (copies && instruction.arguments().len() >= 3).then(|| (instruction.operand(0), instruction.operand(2)))
        }
        _ => None,
    }
}

/// The first instruction that another may go in front of. Funclets have none for us.
fn first_statement(block: Block) -> Option<Value> {
    use Opcode::*;
    let first = block.instructions().into_iter().find(|at| !at.is(LLVMPHI) && !at.is(LLVMLandingPad))?;
    (!matches!(first.opcode(), Some(LLVMCatchSwitch | LLVMCatchPad | LLVMCleanupPad))).then_some(first)
}
