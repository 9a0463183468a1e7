//! Questions about a function's control flow.

use crate::llvm::{Block, Opcode, Value};
use crate::{Map, OrderedSet};

/// A block's successors, leaving out a landing pad.
pub fn normal_successors(block: Block) -> Vec<Block> {
    let mut all = block.successors();
    if block.terminator().is(Opcode::LLVMInvoke) {
        all.truncate(1);
    }
    all
}

/// `starts`, and the blocks that they lead to.
pub fn reachable(starts: impl IntoIterator<Item = Block>, next: impl Fn(Block) -> Vec<Block>) -> OrderedSet<Block> {
    let mut found: OrderedSet<Block> = starts.into_iter().collect();
    let mut done = 0;
    while let Some(&block) = found.get_index(done) {
        found.extend(next(block));
        done += 1;
    }
    found
}

/// The blocks of a function that lead to one that `is_goal`, those included.
pub fn reaching(
    function: Value,
    next: impl Fn(Block) -> Vec<Block>,
    is_goal: impl Fn(Block) -> bool,
) -> OrderedSet<Block> {
    let mut before: Map<Block, Vec<Block>> = Map::default();
    for block in function.blocks() {
        next(block).into_iter().for_each(|to| before.entry(to).or_default().push(block));
    }
    let goals = function.blocks().into_iter().filter(|&block| is_goal(block));
    reachable(goals, |block| before.get(&block).cloned().unwrap_or_default())
}
