//! The fusion pass, `libgrafter.so`. It knows nothing of Clang.
//!
//! [`plan`] schedules what `grafter-ir-model` reads, [`emit`] builds the fused functions, and [`findings`] tells the
//! user. `docs/architecture.md` has the whole picture.

mod check_tree;
mod emit;
mod findings;
mod limits;
mod options;
mod plan;
mod plugin;
mod refusal;
mod runtime;
mod transaction;

use grafter_ir_model::llvm::{Module, Position, Value};
use grafter_ir_model::metadata::{self, Forced, Unit};
use grafter_ir_model::{Catalog, Program, stash};
use typed_arena::Arena;

use crate::options::{Options, Setting};
use crate::plan::Planner;

/// Marks a host that may not be inlined only because it waits for the link.
const WAITS: &str = "grafter.waits";

/// Runs the pass, and says whether it changed the module. Units that wait for the link count only when `linking`.
fn run(module: Module, linking: bool, settings: &[Setting]) -> bool {
    let options = match Options::parse(settings) {
        Ok(options) => options,
        Err(error) => {
            module.error(&error);
            return false;
        }
    };
    let is_unloaded = metadata::take_unloaded_trace(module);
    if !metadata::is_present(module, linking) {
        if is_unloaded {
            module.warn(
                "the annotations were ignored, so nothing is fused; add -fplugin= with the path of \
                 libgrafter_attribute.so, or compile with 'grafter cc' or 'grafter c++'",
            );
        }
        if !options.require.is_empty() && !stash::is_present(module) {
            options.require.iter().for_each(|name| findings::require(&Catalog::new(module, &[]), &[], name));
        }
        return is_unloaded;
    }
    let mut forced = None;
    match metadata::read(module, linking).and_then(|units| Ok((options_of(&units, settings)?, units))) {
        Ok((options, units)) => {
            run_on_units(module, &units, forced.insert(Forced::release(module, &units)), &options, settings)
        }
        Err(error) => module.warn(&format!("{error}; nothing is fused")),
    }
    metadata::remove(module, forced);
    true
}

/// A linker takes no options of ours, so the units bring theirs.
fn options_of(units: &[Unit], settings: &[Setting]) -> Result<Options, String> {
    let mut all: Vec<Setting> = Vec::new();
    for text in units.iter().filter_map(|unit| unit.options.as_ref()) {
        let stored: Vec<Setting> =
            serde_json::from_str(text).map_err(|error| format!("the stored options are damaged ({error})"))?;
        all.extend(stored.into_iter().filter(|setting| !all.contains(setting)).collect::<Vec<_>>());
    }
    Options::parse(&[&all, settings].concat())
}

fn run_on_units(module: Module, units: &[Unit], forced: &Forced, options: &Options, settings: &[Setting]) {
    let Some(catalog) = transaction::attempt(module, || Catalog::new(module, units)) else { return };
    let mut program = Program::new(&catalog);
    let mut hosts = transaction::attempt(module, || program.candidates()).unwrap_or_default();
    hosts.retain(|&host| !forced.contains(host));
    let waiting = units.iter().find(|unit| unit.description.full_lto && !catalog.linked);
    if let Some(unit) = waiting {
        stash::write(module, unit, &hosts, &serde_json::to_string(settings).unwrap_or_default());
        hosts.iter().copied().for_each(keep_for_link);
    }
    hosts.retain(|_| options.fuse && !options.check_tree);

    let visits = options.count_visits.then(|| runtime::visit_counter(module));
    let fused = transaction::attempt(module, || {
        let bodies = Arena::new();
        let mut plan = Planner::plan(&mut program, options, &bodies, &hosts);
        let findings = findings::collect(&program, &plan, options);
        let fused = emit::emit(&program, &mut plan, visits);
        program.discard();
        (fused, findings)
    });
    let (fused, findings) = fused.unwrap_or_default();
    if !catalog.linked {
        visits.inspect(|&counter| runtime::count_original_visits(&catalog, counter));
        runtime::record_overrides(&catalog, forced);
        if options.check_tree {
            check_tree::instrument(&catalog);
        }
    }
    fused.into_iter().for_each(emit::FusedHost::commit);
    findings::publish(&catalog, findings, options, waiting.is_none());
    if catalog.linked {
        stash::remove(module);
        module.functions().into_iter().for_each(release_after_link);
    }
}

/// The link fuses a host where it stands, so its callers must still be calling it then.
fn keep_for_link(host: Value) {
    if !["noinline", "alwaysinline"].iter().any(|name| host.has_attribute(Position::Function, name)) {
        host.add_attribute(Position::Function, "noinline", 0);
        host.set_text_attribute(WAITS, Some(""));
    }
}

fn release_after_link(function: Value) {
    if function.text_attribute(WAITS).is_some() {
        function.remove_attribute(Position::Function, "noinline");
        function.set_text_attribute(WAITS, None);
    }
}
