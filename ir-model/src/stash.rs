//! Keeps a unit's description and unoptimised bodies for link-time optimisation.
//!
//! The bodies are `available_externally` copies and the table that names them is in `llvm.metadata`, so a linker
//! without the pass emits none of it, and the originals are optimised as usual.

use serde::{Deserialize, Serialize};

use crate::description::{Slot, VERSION};
use crate::llvm::{Module, Position, Value};
use crate::metadata::{self, Unit};
use crate::{OrderedSet, marks};

const TABLE: &str = "grafter.table";
const COPY: &str = "grafter.copy.";

/// The first entry of a table. One entry follows for each internal symbol, then two for each copied function.
#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    id: u64,
    options: String,
    internal: Vec<String>,
    description: serde_json::Value,
}

pub(crate) fn tables(module: Module) -> Vec<Value> {
    module.variables().into_iter().filter(|variable| variable.name().starts_with(TABLE)).collect()
}

/// Whether some unit of the module waits for the link.
pub fn is_present(module: Module) -> bool {
    !tables(module).is_empty()
}

/// Whether a function is a copy that is kept for the link.
pub fn is_copy(function: Value) -> bool {
    function.name().starts_with(COPY)
}

/// The functions that call one of these, directly or not.
fn callers(mut pending: Vec<Value>) -> OrderedSet<Value> {
    let mut found = OrderedSet::default();
    while let Some(function) = pending.pop() {
        let calls = function.users().into_iter().filter(|user| user.is_call());
        pending.extend(calls.map(|call| call.block().function()).filter(|&caller| found.insert(caller)));
    }
    found
}

/// Copies `hosts`, every function with marks and their callers, and keeps the description for the link.
pub fn write(module: Module, unit: &Unit, hosts: &[Value], options: &str) {
    let description = &unit.description;
    let slots = description.classes.iter().flat_map(|class| &class.vptrs).flat_map(|vptr| &vptr.slots);
    let symbols: OrderedSet<&String> = (description.functions.iter().map(|function| &function.symbol))
        .chain(description.classes.iter().flat_map(|class| &class.vtable))
        .chain(slots.filter_map(|slot| if let Slot::Function { symbol, .. } = slot { Some(symbol) } else { None }))
        .chain(description.containers.iter().flat_map(|container| &container.methods).map(|method| &method.symbol))
        .collect();
    let (internal, mut entries): (Vec<String>, Vec<Value>) = (symbols.into_iter())
        .filter_map(|symbol| Some((symbol.clone(), module.global(symbol).filter(|global| global.is_internal())?)))
        .unzip();

    let described = description.functions.iter().filter_map(|function| module.global(&function.symbol));
    let described: Vec<_> = described.filter_map(Value::resolved_function).collect();
    let mut wanted: OrderedSet<Value> = hosts.iter().chain(&described).copied().collect();
    wanted.extend(module.functions().into_iter().filter(|&function| marks::has_marks(function)));
    let methods = description.containers.iter().flat_map(|container| &container.methods);
    let methods = methods.filter_map(|method| module.global(&method.symbol)?.resolved_function());
    // Inlining would hide from the link which fields, containers and declared effects a function uses.
    wanted.extend(callers(wanted.iter().copied().chain(methods).collect()));
    // The link may choose another body for a weak function.
    wanted.retain(|function| !function.is_declaration() && !function.is_interposable());
    for (index, original) in wanted.into_iter().enumerate() {
        let copy = original.lasting_copy();
        copy.set_name(&format!("{COPY}{:x}.{index}", unit.id));
        copy.make_available_externally();
        for excluded in ["alwaysinline", "optsize", "minsize", "optdebug"] {
            copy.remove_attribute(Position::Function, excluded);
        }
        copy.add_attribute(Position::Function, "noinline", 0);
        copy.add_attribute(Position::Function, "optnone", 0);
        entries.extend([original, copy]);
    }

    let description = serde_json::to_value(description).unwrap_or_default();
    let header = Header { version: VERSION, id: unit.id, options: options.into(), internal, description };
    let text = module.add_text("grafter.header", &serde_json::to_string(&header).unwrap_or_default());
    entries.insert(0, text);
    let table = module.add_constant(TABLE, module.pointer().constants(&entries));
    text.set_section("llvm.metadata");
    table.set_section("llvm.metadata");
    module.keep(&[table]);
}

fn entries(table: Value) -> Vec<Value> {
    table.initializer().map(Value::operands).unwrap_or_default()
}

pub(crate) fn read(module: Module) -> Result<Vec<Unit>, String> {
    tables(module).into_iter().map(|table| read_table(&entries(table))).collect()
}

fn read_table(entries: &[Value]) -> Result<Unit, String> {
    let text = entries.first().and_then(|text| text.text()).unwrap_or_default();
    metadata::check_version(&text)?;
    let header: Header = serde_json::from_str(&text).map_err(metadata::damaged)?;
    let (symbols, pairs) = entries[1..]
        .split_at_checked(header.internal.len())
        .ok_or_else(|| metadata::damaged("a table is too short"))?;
    let pairs = pairs.chunks_exact(2).filter_map(|pair| Some((pair[0].resolved_function()?, pair[1])));
    Ok(Unit {
        description: metadata::parse(&header.description.to_string())?,
        id: header.id,
        options: Some(header.options),
        internal: header.internal.into_iter().zip(symbols.iter().copied()).collect(),
        copies: pairs.filter(|(_, copy)| copy.is_function() && !copy.is_declaration()).collect(),
    })
}

/// Removes the tables and copies once the link has used them.
pub fn remove(module: Module) {
    let tables = tables(module);
    let headers: Vec<_> = tables.iter().filter_map(|&table| entries(table).first().copied()).collect();
    metadata::erase_kept(module, &tables);
    headers.into_iter().filter(|header| header.is_variable() && !header.is_used()).for_each(Value::erase);
    metadata::erase_all(&module.functions().into_iter().filter(|&function| is_copy(function)).collect::<Vec<_>>());
}
