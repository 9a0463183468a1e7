//! Tells the user what was fused and what was not: as remarks, as a report, and as errors where fusion is required.

use std::collections::BTreeSet;
use std::fs::OpenOptions;
use std::io::Write;

use grafter_ir_model::llvm::{SourcePoint, Value};
use grafter_ir_model::{Catalog, OrderedMap, OrderedSet, Program};
use grafter_report as report;
use petgraph::unionfind::UnionFind;

use crate::options::Options;
use crate::plan::code::Id;
use crate::plan::schedule::Group;
use crate::plan::sequence::Sequence;
use crate::plan::{Host, Plan, Unit};
use crate::refusal::{Reason, Refusal, list};

/// One call sequence.
pub struct Finding {
    function: Value,
    at: Option<SourcePoint>,
    /// The passes of each fused call, and where the first is called.
    fused: Vec<(Vec<String>, Option<SourcePoint>)>,
    sequence: report::Sequence,
}

pub fn collect(program: &Program, plan: &Plan, options: &Options) -> Vec<Finding> {
    let of_host = |host: &Host| match &host.unit {
        Ok(unit) => sequences(unit).iter().map(|calls| finding(program, plan, options, unit, calls)).collect(),
        Err(refusal) => {
            let (function, (calls, schedules)) = (program.catalog.name_of(host.function), Default::default());
            let sequence =
                report::Sequence { function, calls, fused: false, schedules, refusals: vec![refusal.describe()] };
            vec![Finding { function: host.function, at: None, fused: Vec::new(), sequence }]
        }
    };
    plan.hosts.iter().flat_map(of_host).collect()
}

/// The calls of a host, gathered by the node that they are on.
fn sequences(unit: &Unit) -> Vec<Vec<Id>> {
    let groups = unit.schedule.groups().filter(|group| group.calls().count() > 1);
    let grouped = groups.flat_map(|group| group.calls().map(|call| [group.slots[0][0].id, call.id]));
    let pairs: Vec<_> = grouped.chain(unit.notes.refusals.iter().map(|refusal| refusal.0)).collect();
    let mut sets = UnionFind::new(unit.code.statements.len());
    pairs.iter().for_each(|&[a, b]| _ = sets.union(a, b));
    let mut calls = pairs.concat();
    calls.sort_unstable();
    calls.dedup();
    let mut gathered: OrderedMap<Id, Vec<Id>> = OrderedMap::default();
    calls.into_iter().for_each(|call| gathered.entry(sets.find(call)).or_default().push(call));
    gathered.into_values().collect()
}

fn finding(program: &Program, plan: &Plan, options: &Options, unit: &Unit, calls: &[Id]) -> Finding {
    let place = |call: Id| SourcePoint::of(unit.code.statements[call].statement.source);
    let names =
        |sequence: &Sequence| sequence.callees.iter().map(|&id| program.callee(id).name.clone()).collect::<Vec<_>>();
    let own = unit.notes.refusals.iter().filter(|refusal| calls.contains(&refusal.0[0]));
    let mut refusals: OrderedSet<Refusal> = own.map(|refusal| refusal.1.clone()).collect();
    let (mut fused, mut schedules) = (Vec::new(), Vec::new());
    for Group { slots, variants, .. } in unit.schedule.groups().filter(|group| calls.contains(&group.slots[0][0].id)) {
        let starts: Vec<_> =
            variants.iter().filter_map(|variant| variant.sequence.as_ref().filter(|own| !own.is_lone())).collect();
        let paying = starts.iter().find(|start| plan.pays(start));
        fused.extend(paying.map(|start| (names(start), place(slots[0][0].id))));
        let (mut classes, known) = (OrderedMap::<_, OrderedSet<_>>::default(), refusals.len());
        let reached =
            plan.reach(starts.iter().copied()).into_iter().filter_map(|index| plan.sequences.get_index(index));
        for (_, dispatch) in reached.filter(|(sequence, _)| !sequence.is_lone()) {
            refusals.extend(dispatch.refusals.iter().cloned());
            for &(ty, unit) in &dispatch.arms {
                classes.entry(unit).or_default().extend(ty.map(|ty| program.catalog.class_name(ty.class).to_owned()));
            }
        }
        for (inner, classes) in
            classes.into_iter().map(|(unit, classes)| (&plan.units[unit].notes, Vec::from_iter(classes)))
        {
            refusals.extend(inner.refusals.iter().map(|refusal| refusal.1.clone()));
            let drawings = inner.drawings.iter().filter(|drawing| paying.is_some() && !drawing.steps.is_empty());
            schedules.extend(drawings.map(|drawing| report::Schedule { classes: classes.clone(), ..drawing.clone() }));
        }
        if let Some(start) = starts.first().filter(|_| paying.is_none() && refusals.len() == known) {
            refusals.insert(Refusal::new(Reason::NothingBelow, &names(start)));
        }
    }
    let describe = |&id: &Id| {
        let callee = unit.code.statements[id].call()?.callee;
        let automaton = options.report.as_ref().map(|_| program.describe_automaton(callee)).unwrap_or_default();
        Some(report::Call {
            pass: program.callee(callee).name.clone(),
            location: place(id).map(SourcePoint::location),
            automaton,
        })
    };
    let mut refusals: Vec<_> = refusals.iter().map(Refusal::describe).collect();
    let mut seen = BTreeSet::new();
    refusals.retain(|refusal| seen.insert(sentence(refusal)));
    let (function, described) = (unit.code.members[0].name.clone(), calls.iter().filter_map(describe).collect());
    let sequence = report::Sequence { function, calls: described, fused: !fused.is_empty(), schedules, refusals };
    Finding { function: unit.functions[0], at: place(calls[0]), fused, sequence }
}

fn sentence(refusal: &report::Refusal) -> String {
    let mut lines: Vec<_> = refusal.locations.iter().map(|at| format!("{}:{}", at.file, at.line)).collect();
    lines.dedup();
    let lines = if lines.is_empty() { String::new() } else { format!(" ({})", list(&lines)) };
    let passes = if refusal.passes.is_empty() { String::new() } else { format!("{}: ", list(&refusal.passes)) };
    format!("not fused: {passes}{}{lines}; {} [{}]", refusal.message, refusal.cure, refusal.reason)
}

/// A host that is inlined is planned again in each caller, which is news only if it fares differently there. A
/// function that cannot be analysed is refused both as a host and where it is called.
fn without_echoes(mut findings: Vec<Finding>) -> Vec<Finding> {
    let gist = |Finding { fused, sequence, .. }: &Finding| {
        let calls: Vec<_> = sequence.calls.iter().map(|call| (call.pass.clone(), call.location.clone())).collect();
        (calls, Vec::from_iter(fused.iter().map(|group| group.0.clone())), sequence.refusals.clone())
    };
    let is_inlined = |finding: &Finding| finding.at.is_some_and(SourcePoint::is_inlined);
    let at_home: BTreeSet<_> = findings.iter().filter(|finding| !is_inlined(finding)).map(gist).collect();
    findings.retain(|finding| !is_inlined(finding) || !at_home.contains(&gist(finding)));

    let cause = |refusal: &report::Refusal| (refusal.reason.clone(), refusal.subject.clone());
    let with_calls = findings.iter().map(|finding| &finding.sequence).filter(|sequence| !sequence.calls.is_empty());
    let told: BTreeSet<_> = with_calls.flat_map(|sequence| &sequence.refusals).map(cause).collect();
    findings.retain(|Finding { sequence, .. }| {
        !sequence.calls.is_empty() || sequence.refusals.iter().any(|refusal| !told.contains(&cause(refusal)))
    });
    findings
}

/// What is not `is_final` is tried again at link time, so its refusals are left for then.
pub fn publish(catalog: &Catalog, findings: Vec<Finding>, options: &Options, is_final: bool) {
    let module = catalog.module;
    if is_final {
        options.require.iter().for_each(|name| require(catalog, &findings, name));
    }
    let findings = without_echoes(findings);
    for Finding { function, at, fused, sequence } in &findings {
        for (passes, at) in fused {
            module.remark(*function, *at, false, "fused", &format!("fused {} in {}", list(passes), sequence.function));
        }
        for refusal in sequence.refusals.iter().filter(|_| is_final) {
            module.remark(*function, *at, true, &refusal.reason, &sentence(refusal));
        }
    }
    if let Some(path) = &options.report {
        let sequences = findings.into_iter().map(|finding| finding.sequence).collect();
        let report = report::Report { version: report::VERSION, classes: catalog.tree_classes(), sequences };
        let line = serde_json::to_string(&report).unwrap_or_default() + "\n";
        let written = OpenOptions::new()
            .create(true)
            .append(true)
            .open(path)
            .and_then(|mut file| file.write_all(line.as_bytes()));
        written.unwrap_or_else(|error| module.error(&format!("cannot write the report to '{path}': {error}")));
    }
}

/// A function that another unit defines is that unit's concern.
pub fn require(catalog: &Catalog, findings: &[Finding], name: &str) {
    let is_meant = |function: &Value| {
        !function.is_declaration() && (function.name() == name || catalog.name_of(*function) == name)
    };
    for function in catalog.module.functions().into_iter().filter(is_meant) {
        let own: Vec<_> = findings.iter().filter(|finding| finding.function == function).collect();
        let mut failures: Vec<_> = own.iter().flat_map(|finding| &finding.sequence.refusals).map(sentence).collect();
        if failures.is_empty() && !own.iter().any(|finding| finding.sequence.fused) {
            failures.push("it does not call two traversals on one node".to_owned());
        }
        failures.iter().for_each(|why| catalog.module.error(&format!("fusion is required in '{name}', but {why}")));
    }
}
