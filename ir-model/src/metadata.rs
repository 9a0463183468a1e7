//! Finds what the attribute plugin left in a module, and takes it out again.

use crate::description::{Description, VERSION};
use crate::llvm::{Module, Value};
use crate::{Map, OrderedSet, Set, marks, stash};

const DESCRIPTION: &str = "grafter.unit";
const UNLOADED: &str = "grafter.unloaded";

/// One translation unit's description, bound to the module.
pub struct Unit {
    /// What the attribute plugin wrote.
    pub description: Description,
    /// Tells this unit's internal names from those of others.
    pub id: u64,
    /// The pass options that it was compiled with, if it waited for the link.
    pub options: Option<String>,
    /// Internal symbols, which the linker may have renamed.
    pub(crate) internal: Map<String, Value>,
    /// Functions, each with a copy of its body from before it was optimised.
    pub(crate) copies: Vec<(Value, Value)>,
}

impl Unit {
    /// The global that a symbol of this unit stands for.
    pub fn resolve(&self, module: Module, symbol: &str) -> Option<Value> {
        let external = || module.global(symbol).filter(|_| !self.internal.contains_key(symbol));
        self.internal.get(symbol).copied().or_else(external)
    }
}

/// A hash that is the same in every release, since objects carry it: 64-bit FNV-1a.
pub fn stable_hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub(crate) fn damaged(error: impl std::fmt::Display) -> String {
    format!("the metadata is damaged ({error}); compile the source again")
}

pub(crate) fn check_version(text: &str) -> Result<(), String> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: u32,
    }
    match serde_json::from_str::<Versioned>(text).map_err(damaged)?.version {
        VERSION => Ok(()),
        other => Err(format!(
            "the metadata has version {other}, but this release reads version {VERSION}; \
             upgrade Grafter, or compile the source again with this release"
        )),
    }
}

/// Reads a description, or says what is wrong with it.
pub fn parse(text: &str) -> Result<Description, String> {
    check_version(text)?;
    let description: Description = serde_json::from_str(text).map_err(damaged)?;
    description.check().map_err(damaged)?;
    Ok(description)
}

fn named(module: Module, prefix: &str) -> Vec<Value> {
    module
        .variables()
        .into_iter()
        .filter(|variable| variable.name().trim_start_matches('\u{1}').starts_with(prefix))
        .collect()
}

/// Whether the module holds anything for the pass. Units that wait for the link count only when `linking`.
pub fn is_present(module: Module, linking: bool) -> bool {
    !named(module, DESCRIPTION).is_empty() || linking && stash::is_present(module)
}

/// The units in a module.
pub fn read(module: Module, linking: bool) -> Result<Vec<Unit>, String> {
    let mut units = if linking { stash::read(module)? } else { Vec::new() };
    let fresh = named(module, DESCRIPTION);
    if fresh.len() + usize::from(!units.is_empty()) > 1 {
        // Linking has renamed internal symbols, so the descriptions could name the wrong ones.
        return Err("modules were linked before the pass saw them; run it on each, or compile with -flto".into());
    }
    for variable in fresh {
        let text = variable.text().unwrap_or_default();
        let exported: Vec<_> =
            module.functions().into_iter().filter(|f| !f.is_discardable()).map(Value::name).collect();
        let id = stable_hash(&format!("{}\0{text}\0{}", module.source_name(), exported.join("\0")));
        units.push(Unit {
            description: parse(&text)?,
            id,
            options: None,
            internal: Map::default(),
            copies: Vec::new(),
        });
    }
    Ok(units)
}

/// Removes the trace that annotations leave without the attribute plugin, and says whether there was one.
pub fn take_unloaded_trace(module: Module) -> bool {
    let traces = named(module, UNLOADED);
    erase_kept(module, &traces);
    // The prototype's spelling has no header. Of its annotations, those on declarations never reach the IR.
    let mut texts = module.variables().into_iter().filter(|variable| variable.is_in_section("llvm.metadata"));
    !traces.is_empty() || texts.any(|text| matches!(text.text().as_deref(), Some("tf_fuse" | "tf_child")))
}

pub(crate) fn erase_kept(module: Module, globals: &[Value]) {
    if !globals.is_empty() {
        module.stop_keeping(globals);
        globals.iter().filter(|global| !global.is_used()).for_each(|global| global.erase());
    }
}

/// Functions that the module holds only for the pass's sake, and the symbols that only they need.
pub struct Forced {
    functions: Vec<Value>,
    declarations: Vec<Value>,
}

impl Forced {
    /// Stops keeping the forced functions. They stay until [`remove`].
    pub fn release(module: Module, units: &[Unit]) -> Forced {
        let fresh = units.iter().filter(|unit| unit.options.is_none());
        let functions: Vec<_> =
            fresh.flat_map(|unit| &unit.description.forced).filter_map(|f| module.global(f)).collect();
        if functions.is_empty() {
            return Forced { functions, declarations: Vec::new() };
        }
        module.stop_keeping(&functions);
        let needed = reachable(roots(module));
        let extra = reachable(functions).into_iter().filter(|global| !needed.contains(global));
        let (declarations, functions) = extra.partition(|global| global.is_declaration());
        Forced { functions, declarations }
    }

    /// Whether the program needs `global` only if fused code uses it.
    pub fn contains(&self, global: Value) -> bool {
        self.functions.contains(&global)
    }
}

fn roots(module: Module) -> Vec<Value> {
    let all = module.functions().into_iter().chain(module.variables()).chain(module.aliases());
    all.filter(|global| !global.is_declaration() && (!global.is_discardable() || global.is_alias())).collect()
}

/// The globals that `roots` refer to, at any remove.
pub fn reachable(roots: Vec<Value>) -> OrderedSet<Value> {
    let mut seen: Set<Value> = roots.iter().copied().collect();
    let (mut pending, mut globals) = (roots, OrderedSet::default());
    while let Some(value) = pending.pop() {
        let mut next = value.operands();
        if value.is_function() {
            next.extend(value.instructions().into_iter().flat_map(Value::operands));
        }
        if value.is_global() {
            globals.insert(value);
        }
        pending.extend(next.into_iter().filter(|next| next.is_constant() && seen.insert(*next)));
    }
    globals
}

/// Erases globals that may refer to one another, and that nothing else refers to.
pub fn erase_all(globals: &[Value]) {
    for global in globals.iter().filter(|global| global.is_function()) {
        global.delete_body();
    }
    for global in globals {
        if global.is_used() {
            global.replace_uses(global.ty().undefined());
        }
        global.erase();
    }
}

/// Takes out all that the attribute plugin added, so that annotations cost nothing.
pub fn remove(module: Module, forced: Option<Forced>) {
    marks::strip(module);
    erase_kept(module, &named(module, DESCRIPTION));
    let Some(Forced { functions, declarations }) = forced.filter(|forced| !forced.functions.is_empty()) else {
        return;
    };
    let live: Set<Value> = module.functions().into_iter().chain(module.variables()).collect();
    let needed = reachable(roots(module));
    // Dead code that the optimiser would drop may still mention them, so they go only if nothing does.
    let unneeded: OrderedSet<Value> =
        functions.into_iter().filter(|f| live.contains(f) && !needed.contains(f)).collect();
    let others = module.functions().into_iter().chain(module.variables()).filter(|global| !unneeded.contains(global));
    let mentioned = reachable(others.collect());
    erase_all(&unneeded.into_iter().filter(|global| !mentioned.contains(global)).collect::<Vec<_>>());
    // A class that the program never instantiates may call what is never linked in. One that it does
    // instantiate has ordinary references of its own.
    for declaration in declarations.into_iter().filter(|global| live.contains(global)) {
        if !(declaration.is_function() && declaration.is_intrinsic()) && declaration.is_used() {
            declaration.make_weak_reference();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = r#"{"version":1,"forced":["f"],
        "classes":[{"id":"N","name":"Node","identifier":"Node","tree":true,"size":24,"bases":[],"vtable":"V",
            "vptrs":[{"offset":0,"address_point":16,"classes":["N"],
                "slots":[{"kind":"function","symbol":"f","adjust":-8},{"kind":"pure"}]}]}],
        "fields":[{"id":"N.0","name":"Node::next","class":"N","offset":8,"size":16,
            "child":{"storage":"inline","stride":16,"pointer":0}}],
        "functions":[{"symbol":"f","name":"Node::f","traversal":"this"},{"symbol":"g","name":"g","effects":{}}],
        "containers":[{"kind":"vector","size":24,"methods":[{"symbol":"m","name":"size","const":true}]}]}"#;

    #[test]
    fn another_version_is_named_whatever_else_it_holds() {
        assert!(parse(r#"{"classes":7,"version":2}"#).unwrap_err().contains("has version 2"));
    }

    #[test]
    fn deep_nesting_is_damage() {
        assert!(parse(&format!(r#"{{"version":1,"classes":{}"#, "[".repeat(100_000))).unwrap_err().contains("damaged"));
    }

    #[test]
    fn the_hash_that_objects_carry_is_fnv_1a() {
        assert_eq!(stable_hash("foobar"), 0x8594_4171_f739_67e8);
    }

    #[test]
    fn any_change_gives_numbers_in_range_or_a_message_with_a_cure() {
        let pieces = ["", "0", "-1", "9223372036854775807", "-9223372036854775808", "1e99", "null", "[]", "{", "\"é"];
        let tokens: Vec<_> = SAMPLE.split_inclusive([':', ',', '{', '[']).collect();
        let mut seed = 1u64;
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as usize % bound
        };
        let (mut accepted, mut rejected) = (0, 0);
        for _ in 0..20_000 {
            let mut changed: Vec<_> = tokens.iter().map(|&token| token.to_owned()).collect();
            for _ in 0..=below(2) {
                let at = below(changed.len());
                let end = tokens[at].find([',', '}', ']']).map_or("", |end| &tokens[at][end..]);
                changed[at] = match below(4) {
                    0 => tokens[below(tokens.len())].to_owned(),
                    _ => format!("{}{end}", pieces[below(pieces.len())]),
                };
            }
            let text = changed.concat();
            match parse(&text) {
                Ok(description) => {
                    accepted += 1;
                    let children = description.fields.iter().filter_map(|field| field.child.as_ref());
                    let vptrs = description.classes.iter().flat_map(|class| &class.vptrs);
                    let mut numbers = (description.fields.iter().flat_map(|field| [Some(field.offset), field.size]))
                        .chain(children.flat_map(|child| [Some(child.stride - 1), child.pointer]))
                        .chain(vptrs.flat_map(|vptr| [Some(vptr.offset), Some(vptr.address_point)]))
                        .chain(description.containers.iter().map(|container| Some(container.size)));
                    assert!(numbers.all(|number| (0..1 << 48).contains(&number.unwrap_or(0))), "{text}");
                }
                Err(error) => {
                    rejected += 1;
                    assert!(error.contains("compile the source again"), "{text}");
                }
            }
        }
        assert!(accepted > 200 && rejected > 200, "{accepted} accepted, {rejected} rejected");
    }
}
