//! Builds the fused functions, their stubs, and new code for the functions that call them.

mod function;
mod group;
mod paths;
mod prefetch;
mod prototype;
mod stack;
mod statement;
mod stub;
mod tail;

use grafter_ir_model::llvm::{Block, Builder, Opcode, Position, Predicate, Value};
use grafter_ir_model::{Map, OrderedMap, Program};

use self::function::Emitter;
use self::prototype::Prototype;
use self::stack::Stack;
use crate::plan::apart::Overlap;
use crate::plan::sequence::Sequence;
use crate::plan::{self, Host, Plan, UnitId};
use crate::runtime;

/// New code for a function, which is not part of it yet.
pub struct FusedHost {
    function: Value,
    twin: Value,
    /// Stands for the old code, which runs when the program has an override that was not seen, or when
    /// two parameters overlap.
    fallback: Option<Block>,
}

impl FusedHost {
    pub fn commit(self) {
        // These may have been inferred from the old code.
        for claim in ["memory", "nosync", "norecurse", "nocallback"] {
            self.function.remove_attribute(Position::Function, claim);
        }
        self.function.adopt_body(self.twin, self.fallback);
        self.twin.erase();
    }
}

/// What the emitters of all functions share.
struct Shared<'s, 'c> {
    program: &'s Program<'c>,
    stubs: Map<Sequence, (Value, Prototype)>,
    stack: Stack,
    visits: Option<Value>,
}

/// Adds globals to the module, and changes none. `visits` is the counter, if visits are counted.
pub fn emit(program: &Program, plan: &mut Plan, visits: Option<Value>) -> Vec<FusedHost> {
    let module = program.catalog.module;
    let paying = |host: &Host| -> Vec<Sequence> {
        let mut starts: Vec<_> = host.unit.iter().flat_map(|unit| plan::calls(&unit.schedule)).cloned().collect();
        let any_pays = starts.iter().any(|start| plan.pays(start));
        starts.retain(|start| plan.pays(start) || any_pays && start.is_lone());
        starts
    };
    let starts: Vec<_> = plan.hosts.iter().map(paying).collect();
    let mut wanted = plan.reach(starts.iter().flatten());
    wanted.retain(|&index| !plan.sequences[index].arms.is_empty());

    let mut shared = Shared { program, stubs: Map::default(), stack: Stack::new(plan, &wanted), visits };
    let mut functions: OrderedMap<UnitId, (Value, Prototype)> = OrderedMap::default();
    for (sequence, dispatch) in wanted.iter().filter_map(|&index| plan.sequences.get_index(index)) {
        let prototype = Prototype::new(program, sequence, &shared.stack);
        for id in dispatch.units() {
            let unit = &plan.units[id];
            let declare =
                || prototype.declare("fused", unit.code.members.iter().map(|member| &*member.name), unit.functions[0]);
            functions.entry(id).or_insert_with(|| (declare(), prototype.clone()));
        }
        let is_leaf = |unit: UnitId| plan.units[unit].code.statements.iter().all(|entry| entry.call().is_none());
        let model = plan.units[dispatch.arms[0].1].functions[0];
        let stub = stub::Stub { program, sequence, prototype: &prototype, model }.build(
            dispatch,
            |unit| functions[&unit].0,
            is_leaf,
        );
        shared.stubs.insert(sequence.clone(), (stub, prototype));
    }
    for (&id, (function, prototype)) in &functions {
        Emitter::new(&shared, &mut plan.units[id], Some(id), *function).fused_function(prototype);
    }

    let (mut fused, mut checker) = (Vec::new(), None);
    for (host, _) in plan.hosts.iter_mut().zip(starts).filter(|(_, starts)| !starts.is_empty()) {
        let Ok(unit) = &mut host.unit else { continue };
        let twin = host.function.twin("grafter.host");
        let overlaps = unit.overlaps.clone();
        let emitter = Emitter::new(&shared, unit, None, twin);
        let fallback = (!host.closed.is_empty() || !overlaps.is_empty()).then(|| {
            let fallback = twin.add_block();
            Builder::at_end(module, fallback).unreachable();
            if !host.closed.is_empty() {
                let checker = *checker.get_or_insert_with(|| runtime::override_checker(module));
                runtime::check_overrides(program.catalog, &emitter.builder, checker, &host.closed, fallback);
            }
            overlaps.iter().for_each(|&overlap| rule_out(&emitter.builder, overlap, fallback));
            fallback
        });
        emitter.host();
        fused.push(FusedHost { function: host.function, twin, fallback });
    }
    fused
}

/// Goes to `fallback` if what two parameters point to overlaps, and on otherwise.
fn rule_out(builder: &Builder, overlap: Overlap, fallback: Block) {
    let parameters = builder.block().function().parameters();
    let [a, b] = overlap.map(|(index, span)| {
        let pointer = builder.freeze(parameters[index]);
        [span.start, span.end].map(|offset| builder.offset(pointer, offset))
    });
    let precedes = |first: [Value; 2], second: [Value; 2]| builder.compare(Predicate::LLVMIntULE, first[1], second[0]);
    let next = builder.add_block();
    builder.likely_branch(builder.binary(Opcode::LLVMOr, precedes(a, b), precedes(b, a)), next, fallback);
    builder.move_to(next);
}

/// Clang's release builds do not verify, so a mistake here would otherwise become a wrong program.
fn verify(function: Value) {
    if let Some(complaint) = function.verify() {
        panic!("{} is not valid IR: {complaint}", function.name());
    }
}
