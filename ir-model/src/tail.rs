//! Tails: code that runs after a failure, which is copied whole and never reordered.

use crate::llvm::{Block, Opcode, Value};
use crate::{OrderedSet, cfg};

/// The way into a tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The block that is left.
    pub from: Block,
    /// The first block of the tail.
    pub to: Block,
}

/// The blocks of the tail that starts at `first`.
pub fn blocks(first: Block) -> OrderedSet<Block> {
    cfg::reachable([first], Block::successors)
}

/// The instructions and arguments that a tail uses, wherever they are defined.
pub(crate) fn uses(first: Block) -> OrderedSet<Value> {
    let all = blocks(first);
    let used = |instruction: Value| match instruction.is(Opcode::LLVMPHI) {
        true => {
            instruction.incoming().into_iter().filter(|(_, from)| all.contains(from)).map(|(value, _)| value).collect()
        }
        false => instruction.operands(),
    };
    let operands = all.iter().flat_map(|block| block.instructions()).flat_map(used);
    operands.filter(|value| value.is_instruction() || value.is_argument()).collect()
}
