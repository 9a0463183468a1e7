//! What the pass adds to a program besides fused code: the records and the check of overrides, and the visit counter.

use grafter_ir_model::llvm::{Block, Builder, Linkage, Module, Opcode, Position, Predicate, Value};
use grafter_ir_model::metadata::Forced;
use grafter_ir_model::{Catalog, OrderedSet, VirtualSlot, node_argument};

macro_rules! bitcode {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".bc"))
    };
}

/// The type of our ELF note, which is the version of its format. `runtime/overrides.c` reads it.
const OVERRIDES_VERSION: i64 = 1;
/// The state of a call site whose analysis saw every override.
const ALL_SEEN: i64 = 1;

/// Sorted pairs of hashes, as 32-bit words.
fn words(mut records: Vec<(u64, u64)>) -> Vec<i64> {
    records.sort_unstable();
    records.dedup();
    records.into_iter().flat_map(|(a, b)| [a, a >> 32, b, b >> 32]).map(|word| word as i64).collect()
}

fn add_words(module: Module, name: &str, words: &[i64]) -> Value {
    let word = module.int(32);
    let table =
        module.add_constant(name, word.constants(&words.iter().map(|&value| word.int(value)).collect::<Vec<_>>()));
    table.set_alignment(4);
    table.exempt_from_sanitizers();
    table
}

/// Records the overrides of the classes that this unit can make objects of, in a note that the loader maps.
pub fn record_overrides(catalog: &Catalog, forced: &Forced) {
    let is_emitted = |vtable: Value| {
        !vtable.is_declaration()
            && vtable.linkage() != Linkage::LLVMAvailableExternallyLinkage
            && !forced.contains(vtable)
    };
    let records = words(catalog.defined_overrides(is_emitted));
    if !records.is_empty() && has_notes(catalog.module) {
        let name = [b"Graf", b"ter\0"].map(|part| u32::from_le_bytes(*part).into());
        let header = [8, 4 * records.len() as i64, OVERRIDES_VERSION];
        let note = add_words(catalog.module, "grafter.overrides", &[&header[..], &name, &records].concat());
        note.set_section(".note.grafter");
        catalog.module.keep(&[note]);
    }
}

/// Whether the target's programs can be searched for notes.
pub fn has_notes(module: Module) -> bool {
    ["linux", "freebsd"].iter().any(|system| module.triple().contains(system))
}

/// Links in the function that searches the program's notes.
pub fn override_checker(module: Module) -> Value {
    assert!(module.link(bitcode!("overrides")), "the run-time support cannot be linked");
    let checker = module.global("grafter.new.check_overrides").expect("overrides.c defines it");
    checker.set_linkage(Linkage::LLVMInternalLinkage);
    checker.set_name("grafter.check_overrides");
    checker
}

/// Goes to `unseen` if the program has an override of one of `methods` that is not in sight, and on otherwise.
pub fn check_overrides(
    catalog: &Catalog,
    builder: &Builder,
    checker: Value,
    methods: &OrderedSet<VirtualSlot>,
    unseen: Block,
) {
    let (module, number) = (catalog.module, catalog.module.int(32));
    let seen = words(methods.iter().flat_map(|&method| catalog.visible_overrides(method)).collect());
    let (table, count) = (add_words(module, "grafter.seen", &seen), module.int(64).int(seen.len() as i64 / 4));
    let state = module.add_variable("grafter.state", number.zero());
    let (unsure, fused) = (builder.add_block(), builder.add_block());
    builder.likely_branch(builder.equal(builder.shared_load(number, state), number.int(ALL_SEEN)), fused, unsure);
    builder.move_to(unsure);
    let found = builder.call(checker, &[state, table, count], None);
    builder.likely_branch(builder.equal(found, number.int(ALL_SEEN)), fused, unseen);
    builder.move_to(fused);
}

/// The program's count of node visits, which it reports when it exits.
pub fn visit_counter(module: Module) -> Value {
    const NAME: &str = "grafter.visits";
    let link = || module.link(bitcode!("visits")).then(|| module.global(NAME)).flatten();
    module.global(NAME).or_else(link).expect("visits.c defines it")
}

/// Counts a visit, unless the node is null.
pub fn count_visit(module: Module, builder: &Builder, counter: Value, node: Value) {
    let is_node = builder.compare(Predicate::LLVMIntNE, node, node.ty().zero());
    builder.shared_add(builder.cast(Opcode::LLVMZExt, is_node, module.int(64)), counter);
}

/// A traversal that another calls on its own node, as an override calls its base, makes no new visit.
pub fn count_original_visits(catalog: &Catalog, counter: Value) {
    let module = catalog.module;
    for function in module.functions().into_iter().filter(|function| !function.is_declaration()) {
        let Some(node) = catalog.node_parameter(function).map(|index| function.parameters()[index]) else { continue };
        function.remove_attribute(Position::Function, "memory");
        for call in function.calls() {
            let argument = node_argument(catalog, call).and_then(|index| call.arguments().get(index).copied());
            let Some(argument) = argument.filter(|argument| argument.ty().is_pointer()) else { continue };
            let builder = Builder::before(module, call);
            let is_node = builder.compare(Predicate::LLVMIntNE, node, node.ty().zero());
            let is_own = builder.binary(Opcode::LLVMAnd, builder.equal(argument, node), is_node);
            builder.shared_add(builder.cast(Opcode::LLVMSExt, is_own, module.int(64)), counter);
        }
        let first = function.entry().instructions().into_iter().find(|at| !at.is(Opcode::LLVMAlloca));
        first.inspect(|&first| count_visit(module, &Builder::before(module, first), counter, node));
    }
}
