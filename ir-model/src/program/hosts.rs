//! Finds the functions that may hold a sequence of traversal calls on one node.

use std::hash::{BuildHasher, Hash, Hasher};

use super::{InstanceId, Program, Role};
use crate::catalog::{Catalog, this_index};
use crate::llvm::{Block, Opcode, Position, Value};
use crate::normalise::is_traversal_call;
use crate::{Map, OrderedSet, Set, cfg, limits};

/// Whether a function is likely to be inlined into a host.
fn is_wrapper(catalog: &Catalog, function: Value) -> bool {
    !catalog.is_traversal(function) && catalog.source_of(function).0.instructions().len() <= limits::WRAPPER_SIZE / 4
}

impl Program<'_> {
    /// The functions that make two traversal calls, themselves or through small wrappers.
    pub fn candidates(&self) -> Vec<Value> {
        let catalog = self.catalog;
        let functions = catalog.module.functions().into_iter();
        let functions =
            functions.filter(|&function| !function.name().starts_with("grafter.") && !function.is_declaration());
        let mut callees: Vec<(Value, usize, Vec<Value>)> = Vec::new();
        for function in functions.filter(|function| !function.has_attribute(Position::Function, "presplitcoroutine")) {
            let calls = catalog.source_of(function).0.calls();
            let direct = calls.iter().filter(|&&call| is_traversal_call(catalog, call)).count();
            callees.push((function, direct, calls.into_iter().filter_map(Value::called_function).collect()));
        }
        let (mut weights, mut hosts) = (Map::default(), OrderedSet::default());
        for _ in 0..4 {
            for (function, direct, called) in &callees {
                let through: Vec<usize> = called.iter().filter_map(|callee| weights.get(callee).copied()).collect();
                let weight = direct + through.iter().sum::<usize>();
                if weight >= 2 {
                    hosts.insert(*function);
                }
                if weight > 0 && is_wrapper(catalog, *function) {
                    weights.insert(*function, weight.min(2));
                }
            }
        }
        callees.iter().map(|&(function, ..)| function).filter(|function| hosts.contains(function)).collect()
    }

    /// The instance of a candidate, unless no two of its calls could be on one node.
    pub fn host(&mut self, function: Value) -> Option<InstanceId> {
        if let Some(copy) = self.normaliser.normalised(self.catalog, function) {
            let calls: Vec<_> =
                copy.calls().into_iter().filter(|&call| is_traversal_call(self.catalog, call)).collect();
            let shapes: Vec<_> = calls.iter().map(|&call| self.receiver_shapes(call)).collect();
            let follows = |first: Value, second: Value| {
                first.block() == second.block()
                    || cfg::reachable([first.block()], Block::successors).contains(&second.block())
            };
            let alike = |a: usize, b: usize| shapes[a].iter().any(|shape| shapes[b].contains(shape));
            let pairs = (0..calls.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            pairs
                .filter(|&(a, b)| alike(a, b))
                .find(|&(a, b)| follows(calls[a], calls[b]) || follows(calls[b], calls[a]))?;
        }
        Some(self.instance(function, Role::Host, Vec::new()))
    }

    /// Hashes of how the arguments that may be a call's node are computed.
    fn receiver_shapes(&self, call: Value) -> Vec<u64> {
        let node = call.called_function().and_then(|function| self.catalog.node_parameter(function));
        let arguments = call.arguments().into_iter().enumerate().skip(this_index(call));
        let is_method = crate::dispatch::method_of(self.catalog, call)
            .is_some_and(|m| m.node == Some(crate::description::Node::This));
        let node = node.or(is_method.then(|| this_index(call)));
        let shape = |value: Value| {
            let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
            self.hash_shape(value, &mut hasher);
            hasher.finish()
        };
        let receivers =
            arguments.filter(|&(index, value)| value.ty().is_pointer() && node.is_none_or(|node| node == index));
        receivers.map(|(_, value)| shape(value)).collect()
    }

    /// Follows loads and constant offsets. Loops may be spelt in many ways, so anything else has one shape.
    fn hash_shape(&self, value: Value, hasher: &mut impl Hasher) {
        let (mut value, mut chain) = (value, Vec::new());
        loop {
            let (base, offset) = self.catalog.module.strip_offsets(value);
            chain.push((offset, base.is(Opcode::LLVMLoad)));
            if base.is(Opcode::LLVMLoad) || self.is_marker(base) {
                value = base.operand(0);
            } else if base.is_instruction() && !base.is(Opcode::LLVMAlloca) {
                return;
            } else {
                let step = |(sum, all): (i64, u64), &(offset, loads): &(i64, bool)| match loads {
                    true => (0, all.wrapping_mul(31).wrapping_add((sum + offset) as u64 + 1)),
                    false => (sum + offset, all),
                };
                return (base, chain.iter().fold((0, 0), step)).hash(hasher);
            }
        }
    }

    /// The calls of a host whose effects are worth finding: those between traversal calls, and those that are given
    /// a local.
    pub(super) fn relevant_calls(&self, copy: Value) -> Set<Value> {
        let visits = |at: &Value| at.is_call() && is_traversal_call(self.catalog, *at);
        let with_visits: Vec<_> = copy.blocks().into_iter().filter(|b| b.instructions().iter().any(visits)).collect();
        let after = cfg::reachable(with_visits.iter().flat_map(|block| block.successors()), Block::successors);
        let reaching = cfg::reaching(copy, Block::successors, |block| with_visits.contains(&block));
        let mut relevant = Set::default();
        for block in copy.blocks() {
            let code = block.instructions();
            let first = if after.contains(&block) { 0 } else { code.iter().position(visits).unwrap_or(code.len()) };
            let leads_on = block.successors().iter().any(|next| reaching.contains(next));
            let last = if leads_on { code.len() } else { code.iter().rposition(visits).unwrap_or(0) };
            let is_local = |mut value: Value| loop {
                value = value.underlying_object();
                if !self.is_marker(value) {
                    break value.is(Opcode::LLVMAlloca);
                }
                value = value.operand(0);
            };
            for (index, &call) in code.iter().enumerate().filter(|(_, at)| at.is_call()) {
                if (first..last).contains(&index)
                    || call.arguments().into_iter().any(|a| a.ty().is_pointer() && is_local(a))
                {
                    relevant.insert(call);
                }
            }
        }
        relevant
    }
}
