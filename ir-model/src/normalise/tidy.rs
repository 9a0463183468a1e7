//! Simplifies a private copy, and drops the claims that need not hold once its code has moved.

use super::{Marker, Normaliser, is_traversal_call, sums};
use crate::catalog::Catalog;
use crate::description::ContainerKind;
use crate::llvm::{Opcode, Position, Value};
use crate::{library, limits, marks};

/// Intrinsics that only make claims, which need not hold once code has moved.
const CLAIMS: [&str; 5] =
    ["llvm.lifetime.", "llvm.assume", "llvm.experimental.noalias.scope.decl", "llvm.invariant.", "llvm.fake.use"];

/// Metadata that speaks of an instruction's position among others.
const POSITIONAL: [&str; 4] = ["alias.scope", "noalias", "invariant.group", "llvm.access.group"];

/// Claims that the inliner hands on to the calls in a helper. One call of a traversal is the model for all.
const SITE_CLAIMS: [&str; 5] = ["nonnull", "dereferenceable", "dereferenceable_or_null", "noundef", "range"];

impl Normaliser {
    /// Simplifies a copy, and says whether it is small enough to analyse.
    pub(super) fn tidy(&mut self, catalog: &Catalog, copy: Value) -> bool {
        // A local that is freed of a marker or a cast may in turn free others.
        self.drop_obstacles(catalog, copy);
        copy.simplify();
        while self.drop_obstacles(catalog, copy) {
            copy.simplify();
        }
        if Self::unroll_lists(catalog, copy) {
            copy.simplify();
        }
        // Merging loads hides that two passes read the same, so it is kept for where it may remove a barrier.
        if copy.calls().into_iter().filter_map(Value::called_function).any(library::is_failed_check) {
            copy.merge_loads();
            copy.simplify();
        }
        sums::isolate_counters(catalog.module, copy, |value| self.marker(value).is_some());
        copy.instructions().len() <= limits::BODY_SIZE
    }

    /// Unrolls loops that visit the nodes in a local array, as `for (Node *child : {left, right})` does.
    fn unroll_lists(catalog: &Catalog, copy: Value) -> bool {
        let is_listed = |node: &Value| {
            let slot = Some(*node).filter(|node| node.is(Opcode::LLVMLoad)).map(|load| load.operand(0));
            let cursor = slot.map(Value::underlying_object);
            let starts = cursor.map(|at| if at.is(Opcode::LLVMPHI) { at.operands() } else { vec![at] });
            starts.into_iter().flatten().any(|start| start.underlying_object().is(Opcode::LLVMAlloca))
        };
        let visits = copy.calls().into_iter().filter(|&call| is_traversal_call(catalog, call));
        let nodes = visits.flat_map(Value::arguments).filter(|argument| argument.ty().is_pointer());
        let loads: Vec<_> = nodes.filter(is_listed).collect();
        !loads.is_empty() && copy.unroll(&loads, limits::UNROLLED_ROUNDS)
    }

    fn drop_obstacles(&self, catalog: &Catalog, copy: Value) -> bool {
        let mut changed = false;
        for instruction in copy.instructions() {
            if instruction.is(Opcode::LLVMIntToPtr) && instruction.is_used() {
                // On AArch64 a struct that wraps a pointer travels as an integer.
                let integer = instruction.operand(0);
                if integer.is(Opcode::LLVMPtrToInt) && integer.ty() == catalog.module.int(64) {
                    instruction.replace_uses(integer.operand(0));
                    changed = true;
                }
            }
            if !instruction.has_effects() && !instruction.is_call() {
                continue;
            }
            POSITIONAL.iter().for_each(|kind| instruction.set_metadata(kind, None));
            if instruction.is_call() && is_traversal_call(catalog, instruction) {
                drop_site_claims(instruction);
            }
            if !instruction.is(Opcode::LLVMCall) {
                continue;
            }
            let callee = instruction.called_value();
            let name = if callee.is_function() && callee.is_intrinsic() { callee.name() } else { String::new() };
            let is_local_pointer = matches!(
                self.marker(instruction),
                Some(Marker::Container { kind: Some(ContainerKind::UniquePtr), .. })
            ) && instruction.operand(0).underlying_object().is(Opcode::LLVMAlloca);
            let is_repeated = self.marker(instruction).is_some_and(|marker| {
                matches!(marker, Marker::Container { .. }) && self.marker(instruction.operand(0)) == Some(marker)
            });
            if is_local_pointer
                || is_repeated
                || name.ends_with(".invariant.group.p0")
                || name.starts_with("llvm.expect.")
            {
                marks::erase(instruction);
                changed = true;
            } else if CLAIMS.iter().any(|claim| name.starts_with(claim)) {
                if instruction.is_used() {
                    instruction.replace_uses(instruction.ty().undefined());
                }
                instruction.erase();
            }
        }
        changed
    }
}

fn drop_site_claims(call: Value) {
    for at in (0..call.arguments().len()).map(Position::Parameter).chain([Position::Result]) {
        SITE_CLAIMS.iter().for_each(|claim| call.remove_attribute(at, claim));
        if !call.has_attribute(at, "byval") && !call.has_attribute(at, "sret") {
            call.remove_attribute(at, "align");
        }
    }
}
