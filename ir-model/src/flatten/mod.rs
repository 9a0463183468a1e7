//! Flattens a function's control flow into guarded statements.

mod instruction;
mod operation;

use crate::body::{
    ALWAYS, Body, Declaration, Guard, GuardId, Induction, Kind, Loop, Operand, Statement, Tail, Unwind, Variable,
};
use crate::flow::Flow;
use crate::llvm::{Block, BlockInfo, Opcode, Type, Value};
use crate::lower::{Accesses, Footprint, Root, View};
use crate::program::{Callee, Instance, Resolved, Role};
use crate::tail::{self, Edge};
use crate::{Hazards, Map, OrderedMap, OrderedSet, Set, cfg};

pub struct Flattener<'a> {
    view: View<'a>,
    instance: &'a Instance,
    flow: &'a Flow,
    callees: &'a [Callee],
    accesses: &'a mut Accesses,
    blocks: OrderedMap<Block, BlockInfo>,
    /// The blocks that can return or call a traversal. The others are tails.
    live: OrderedSet<Block>,
    /// The instructions whose values or effects are needed.
    needed: Set<Value>,
    body: Body,
    guards: OrderedSet<Guard>,
    /// For each phi of a loop header, the variable that holds its next value.
    next_values: Map<Value, Variable>,
    tail_uses: Map<Block, OrderedSet<Value>>,
}

/// The function's top level, or one round of a loop.
#[derive(Default)]
struct Region {
    header: Option<Block>,
    statements: Vec<Statement>,
    arrivals: Map<Block, Vec<GuardId>>,
    repeats: Vec<GuardId>,
    exits: OrderedMap<Block, Vec<GuardId>>,
}

/// None if the function has control flow that guards cannot express.
pub fn flatten(view: View, instance: &Instance, callees: &[Callee], accesses: &mut Accesses) -> Option<Body> {
    let (function, flow) = (instance.copy?, instance.flow.as_ref()?);
    let is_unsupported = |at: &Value| {
        use Opcode::*;
        matches!(at.opcode(), Some(LLVMIndirectBr | LLVMCallBr | LLVMCatchSwitch | LLVMCleanupPad))
            || at.ty().is_token()
            || at.is_must_tail()
            || at.is(LLVMSwitch) && at.cases().iter().any(|(value, _)| value.as_int().is_none())
            || at.is_call()
                && (at.has_operand_bundles() || at.has_attribute(crate::llvm::Position::Function, "returns_twice"))
    };
    if function.value_type().is_variadic() || function.instructions().iter().any(is_unsupported) {
        return None;
    }
    let (variables, values, trailing, locals, objects, guards, statements) = Default::default();
    let mut flattener = Flattener {
        view,
        instance,
        flow,
        callees,
        accesses,
        blocks: function.control_flow()?.into_iter().map(|info| (info.block, info)).collect(),
        live: OrderedSet::default(),
        needed: Set::default(),
        body: Body {
            function,
            variables,
            values,
            trailing,
            locals,
            objects,
            guards,
            statements,
            result: None,
            private_result: instance.private_result(),
            size: 0,
        },
        guards: OrderedSet::from_iter([Guard::Always]),
        next_values: Map::default(),
        tail_uses: Map::default(),
    };
    flattener.declare();
    let mut top = Region::default();
    top.arrivals.insert(function.entry(), vec![ALWAYS]);
    if !flattener.live.contains(&function.entry()) {
        return None;
    }
    flattener.fill(&mut top);
    Some(Body { statements: top.statements, guards: flattener.guards.into_iter().collect(), ..flattener.body })
}

impl Flattener<'_> {
    fn declare(&mut self) {
        let function = self.body.function;
        let is_goal = |block: Block| {
            block.terminator().is(Opcode::LLVMRet)
                || block.instructions().iter().any(|&at| self.traversal(at).is_some())
        };
        self.live = cfg::reaching(function, |block| self.successors(block), is_goal);
        for value in function.parameters().into_iter().chain(function.instructions()).filter(|v| !v.ty().is_void()) {
            let variable = self.variable(value.ty());
            self.body.values.insert(value, variable);
            if value.is(Opcode::LLVMAlloca) && value.is_static_alloca() {
                self.body.locals.push(value);
            }
        }
        let values = &self.body.values;
        self.body.trailing = self.flow.trailing.iter().map(|(phi, index)| (values[phi], values[index])).collect();
        let result = function.value_type().result();
        self.body.result = (!result.is_void()).then(|| self.variable(result));
        self.find_needed();
    }

    /// A traversal call finds its own callee, so the loads from the vtable are left out.
    fn find_needed(&mut self) {
        let all = self.body.function.instructions().into_iter();
        let is_kept = |at: &Value| {
            at.is_terminator()
                || !self.live.contains(&at.block())
                || at.is_call() && !matches!(self.instance.calls.get(at), Some(Resolved::Marker(_)))
                || at.has_effects() && !(at.is(Opcode::LLVMLoad) && at.is_simple_access())
        };
        let mut pending: Vec<_> = all.filter(is_kept).collect();
        let mut needed: Set<Value> = pending.iter().copied().collect();
        // A tail that rejoins the function makes its calls as they are written.
        let rejoins = self.live.iter().any(|&block| {
            self.successors(block).len() != block.successors().len() && self.live.contains(&block.successors()[1])
        });
        while let Some(at) = pending.pop() {
            let operands = if self.traversal(at).is_some() && !rejoins { at.arguments() } else { at.operands() };
            pending.extend(operands.into_iter().filter(|value| value.is_instruction() && needed.insert(*value)));
        }
        for counter in self.flow.counters.values() {
            needed.remove(&counter.load);
            needed.remove(&counter.sum);
        }
        self.needed = needed;
    }

    fn variable(&mut self, ty: Type) -> Variable {
        self.body.variables.push(Declaration { ty, width: ty.int_width().or(ty.is_pointer().then_some(64)) });
        self.body.variables.len() as Variable - 1
    }

    fn operand(&self, value: Value) -> Operand {
        match (self.body.values.get(&value), value.as_int()) {
            (Some(&variable), _) => Operand::Variable(variable),
            (None, Some(integer)) => Operand::Integer(value, integer),
            _ if value.ty().is_pointer() && value.is_constant() && value.is_zero() => Operand::Integer(value, 0),
            _ => Operand::Constant(value),
        }
    }

    fn hazards(&self, instruction: Value) -> Hazards {
        self.flow.effects.get(&instruction).map(|effects| effects.hazards.clone()).unwrap_or_default()
    }

    /// A landing pad is part of the flat code only if a barrier leads to it.
    fn successors(&self, block: Block) -> Vec<Block> {
        if self.hazards(block.terminator()).barrier.is_some() {
            block.successors()
        } else {
            cfg::normal_successors(block)
        }
    }

    fn guard(&mut self, guard: Guard) -> GuardId {
        self.guards.insert_full(guard).0
    }

    fn any(&mut self, guards: Vec<GuardId>) -> GuardId {
        if let [only] = guards[..] { only } else { self.guard(Guard::Any(guards)) }
    }

    fn test(&mut self, within: GuardId, subject: Value, values: Vec<i64>, negated: bool) -> GuardId {
        match self.operand(subject) {
            _ if values.is_empty() => {
                if negated {
                    within
                } else {
                    self.any(Vec::new())
                }
            }
            Operand::Variable(subject) => self.guard(Guard::Test { within, subject, values, negated }),
            constant => {
                let is_among = matches!(constant, Operand::Integer(_, value) if values.contains(&value));
                if is_among != negated { within } else { self.any(Vec::new()) }
            }
        }
    }

    /// When `within` holds and `condition` is `wanted`. Taking `&&` and `||` apart lets passes share their tests.
    fn when(&mut self, within: GuardId, condition: Value, wanted: bool, depth: usize) -> GuardId {
        let parts = if depth < 4 && condition.is_instruction() { condition.operands() } else { Vec::new() };
        let (a, b, is_and) = match (condition.opcode(), &parts[..]) {
            (Some(Opcode::LLVMXor), &[a, b]) if b.as_int() == Some(-1) => {
                return self.when(within, a, !wanted, depth + 1);
            }
            (Some(Opcode::LLVMAnd), &[a, b]) => (a, b, true),
            (Some(Opcode::LLVMOr), &[a, b]) => (a, b, false),
            (Some(Opcode::LLVMSelect), &[a, b, c]) if c.as_int() == Some(0) => (a, b, true),
            (Some(Opcode::LLVMSelect), &[a, b, c]) if b.as_int() == Some(-1) => (a, c, false),
            _ => return self.test(within, condition, vec![-1], !wanted),
        };
        let undecided = self.when(within, a, is_and, depth + 1);
        let by_second = self.when(undecided, b, wanted, depth + 1);
        if wanted == is_and {
            return by_second;
        }
        let by_first = self.when(within, a, wanted, depth + 1);
        self.any(vec![by_first, by_second])
    }

    fn fill(&mut self, region: &mut Region) {
        let first = region.header.map_or(0, |header| self.blocks.get_index_of(&header).unwrap_or(0));
        for index in first..self.blocks.len() {
            if region.arrivals.is_empty() {
                break;
            }
            let block = self.blocks[index].block;
            let Some(arrivals) = region.arrivals.remove(&block) else { continue };
            let guard = self.any(arrivals);
            if self.is_header(block) && region.header != Some(block) {
                self.add_loop(region, block, guard);
            } else {
                self.add_block(region, block, guard);
            }
        }
    }

    fn is_header(&self, block: Block) -> bool {
        self.blocks[&block].innermost_loop == Some(block)
    }

    fn is_inside(&self, block: Block, header: Block) -> bool {
        std::iter::successors(self.blocks[&block].innermost_loop, |at| self.blocks[at].next_loop).any(|at| at == header)
    }

    fn add_loop(&mut self, outer: &mut Region, header: Block, guard: GuardId) {
        let mut inner = Region { header: Some(header), ..Region::default() };
        for phi in header.phis().into_iter().filter(|phi| self.needed.contains(phi)).collect::<Vec<_>>() {
            let (next, induction) = (Operand::Variable(self.next_value(phi)), self.induction(phi));
            let result = self.body.values.get(&phi).copied();
            inner.statements.push(Statement {
                operands: vec![next],
                result,
                ..plain(ALWAYS, Kind::Carried(induction), phi)
            });
        }
        inner.arrivals.insert(header, vec![ALWAYS]);
        self.fill(&mut inner);

        // With several ways out, a variable says which was taken.
        let (source, count) = (header.terminator(), inner.exits.len() as i64);
        let number = self.view.catalog.module.int(32);
        let subject = self.variable(number);
        let mut ways = Vec::new();
        for (index, (target, guards)) in (0..).zip(std::mem::take(&mut inner.exits)) {
            let (values, negated) =
                if index + 1 == count { ((0..index).collect(), true) } else { (vec![index], false) };
            ways.push((
                target,
                if count == 1 { guard } else { self.guard(Guard::Test { within: guard, subject, values, negated }) },
            ));
            if count > 1 {
                let taken = self.any(guards);
                inner.statements.push(copy(taken, subject, Operand::Integer(number.int(index), index), true, source));
            }
        }
        let repeat = self.any(inner.repeats);
        outer.statements.push(plain(guard, Kind::Loop(Loop { statements: inner.statements, repeat }), source));
        ways.into_iter().for_each(|(target, guard)| self.arrive(outer, target, guard));
    }

    fn next_value(&mut self, phi: Value) -> Variable {
        let variable = self.next_values.get(&phi).copied().unwrap_or_else(|| self.variable(phi.ty()));
        *self.next_values.entry(phi).or_insert(variable)
    }

    fn induction(&mut self, phi: Value) -> Induction {
        let later = phi.incoming().into_iter().filter(|&(_, from)| self.is_inside(from, phi.block()));
        let later: OrderedSet<Value> = later.map(|(value, _)| value).collect();
        let Some(&next) = later.first().filter(|_| later.len() == 1) else { return Induction::Other };
        if self.flow.chains.get(&phi) == Some(&next) {
            return Induction::Chain(
                self.offset_from(next.operand(0), phi).unwrap_or(0),
                self.footprint(&[next], false),
            );
        }
        match self.offset_from(next, phi) {
            Some(1) if phi.ty().int_width().is_some_and(|width| width < 32) => {
                self.bound_of(phi).map_or(Induction::Step(1), |is_natural| Induction::Bounded { is_natural })
            }
            step => step.map_or(Induction::Other, Induction::Step),
        }
    }

    fn add_block(&mut self, region: &mut Region, block: Block, guard: GuardId) {
        let last = block.terminator();
        for instruction in block.instructions() {
            let is_implicit = instruction.is(Opcode::LLVMPHI)
                || instruction.is(Opcode::LLVMLandingPad)
                || instruction.is(Opcode::LLVMAlloca) && instruction.is_static_alloca();
            if self.needed.contains(&instruction) && !is_implicit && instruction != last {
                let statement = self.statement(instruction, guard);
                region.statements.push(statement);
            }
        }
        let targets = last.successors();
        match last.opcode() {
            Some(Opcode::LLVMRet) => {
                let result = self.body.result.zip(last.operands().first().copied());
                region.statements.extend(result.map(|(to, value)| copy(guard, to, self.operand(value), false, last)));
            }
            Some(Opcode::LLVMInvoke) => self.add_invoke(region, last, guard),
            Some(Opcode::LLVMSwitch) => self.add_switch(region, last, guard),
            _ if targets.len() == 2 && targets[0] != targets[1] => {
                let mut ways: Vec<_> = [true, false].into_iter().zip(targets).collect();
                ways.sort_by_key(|(_, target)| self.live.contains(target));
                let is_assumed = !self.live.contains(&ways[0].1);
                for (index, (wanted, target)) in ways.into_iter().enumerate() {
                    let taken =
                        if is_assumed && index == 1 { guard } else { self.when(guard, last.operand(0), wanted, 0) };
                    self.add_edge(region, Edge { from: block, to: target }, taken);
                }
            }
            _ => targets.into_iter().take(1).for_each(|to| self.add_edge(region, Edge { from: block, to }, guard)),
        }
    }

    fn add_invoke(&mut self, region: &mut Region, invoke: Value, guard: GuardId) {
        let (from, targets) = (invoke.block(), invoke.successors());
        let (normal, unwinding) = (Edge { from, to: targets[0] }, Edge { from, to: targets[1] });
        let mut statement = self.statement(invoke, guard);
        if statement.hazards.barrier.is_some() && self.live.contains(&unwinding.to) {
            let threw = self.variable(self.view.catalog.module.int(1));
            statement.unwind = Unwind::Caught { threw, pad: landing_pad(unwinding.to) };
            region.statements.push(statement);
            for (edge, negated) in [(normal, true), (unwinding, false)] {
                let taken = self.guard(Guard::Test { within: guard, subject: threw, values: vec![-1], negated });
                self.add_edge(region, edge, taken);
            }
            return;
        }
        if statement.hazards.barrier.is_some() || statement.hazards.unwinds {
            statement.unwind = Unwind::Tail(self.tail(unwinding));
        }
        region.statements.push(statement);
        self.add_edge(region, normal, guard);
    }

    fn add_switch(&mut self, region: &mut Region, switch: Value, guard: GuardId) {
        let (from, subject, default) = (switch.block(), switch.operand(0), switch.successors()[0]);
        let mut ways: OrderedMap<Block, Vec<i64>> = OrderedMap::default();
        for (value, target) in switch.cases().into_iter().filter(|&(_, target)| target != default) {
            ways.entry(target).or_default().extend(value.as_int());
        }
        let all: Vec<i64> = ways.values().flatten().copied().collect();
        ways.insert(default, Vec::new());
        ways.sort_by_key(|target, _| self.live.contains(target));
        // The last way takes all that the other live ones do not, since tails have left by then.
        let mut taken = Vec::new();
        for (index, (&to, values)) in ways.iter().enumerate() {
            let way = match to == default {
                _ if index + 1 == ways.len() => self.test(guard, subject, taken.clone(), true),
                true => self.test(guard, subject, all.clone(), true),
                false => self.test(guard, subject, values.clone(), false),
            };
            taken.extend(values.iter().filter(|_| self.live.contains(&to)));
            self.add_edge(region, Edge { from, to }, way);
        }
    }

    fn add_edge(&mut self, region: &mut Region, edge: Edge, guard: GuardId) {
        let source = edge.from.terminator();
        if !self.live.contains(&edge.to) {
            let blocks = cfg::reachable([edge.to], |block| self.successors(block));
            let code: Vec<_> = blocks.iter().flat_map(|block| block.instructions()).collect();
            let mut statement = plain(guard, Kind::Leave(self.tail(edge)), source);
            code.iter().for_each(|&at| _ = statement.hazards.add(&self.hazards(at)));
            statement.hazards.aborts = true;
            statement.footprint = self.footprint(&code, false);
            return region.statements.push(statement);
        }
        let crosses_rounds = region.header.is_some_and(|header| edge.to == header || !self.is_inside(edge.to, header));
        for phi in edge.to.phis().into_iter().filter(|phi| self.needed.contains(phi)).collect::<Vec<_>>() {
            let to = if self.is_header(edge.to) { self.next_value(phi) } else { self.body.values[&phi] };
            let value = phi.incoming_from(edge.from).map(|value| self.operand(value));
            region.statements.extend(value.map(|value| copy(guard, to, value, crosses_rounds, source)));
        }
        self.arrive(region, edge.to, guard);
    }

    fn arrive(&self, region: &mut Region, target: Block, guard: GuardId) {
        match region.header {
            Some(header) if target == header => region.repeats.push(guard),
            Some(header) if !self.is_inside(target, header) => region.exits.entry(target).or_default().push(guard),
            _ => region.arrivals.entry(target).or_default().push(guard),
        }
    }

    fn tail(&mut self, edge: Edge) -> Tail {
        let above: Set<Block> = std::iter::successors(Some(edge.from), |at| self.blocks[at].dominator).collect();
        let is_ready = |value: &Value| {
            value.is_argument()
                || value.is_instruction() && above.contains(&value.block()) && *value != edge.from.terminator()
        };
        let entering = edge.to.phis().into_iter().filter_map(|phi| phi.incoming_from(edge.from));
        let inside = self.tail_uses.entry(edge.to).or_insert_with(|| tail::uses(edge.to)).iter().copied();
        // The result of an invoke is ready on its normal edge only.
        let is_result = |value: &Value| *value == edge.from.terminator() && edge.from.successors()[0] == edge.to;
        let used: Vec<Value> = inside.chain(entering).filter(|value| is_ready(value) || is_result(value)).collect();
        let places = used.iter().filter_map(|&value| self.flow.places(value)).flat_map(|places| places.iter());
        let cleans: OrderedSet<Root> =
            places.filter_map(|place| self.view.root(place)).filter(|root| matches!(root, Root::Local(_))).collect();
        Tail {
            edge,
            uses: used.iter().map(|value| self.body.values[value]).collect(),
            cleans: cleans.into_iter().collect(),
        }
    }

    fn is_host(&self) -> bool {
        self.instance.role == Role::Host
    }
}

/// The instruction that starts a landing pad.
pub fn landing_pad(block: Block) -> Value {
    block.instructions()[block.phis().len()]
}

fn plain(guard: GuardId, kind: Kind, source: Value) -> Statement {
    let (footprint, hazards) = (Footprint::default(), Hazards::default());
    Statement {
        guard,
        kind,
        operands: Vec::new(),
        result: None,
        source,
        footprint,
        hazards,
        pinned: false,
        unwind: Unwind::Propagates,
    }
}

fn copy(guard: GuardId, to: Variable, value: Operand, crosses_rounds: bool, source: Value) -> Statement {
    Statement { operands: vec![value], result: Some(to), ..plain(guard, Kind::Copy { crosses_rounds }, source) }
}
