//! A function as a list of guarded statements. These are plain values: reading them needs no LLVM.

use crate::llvm::{Type, Value};
use crate::tail::Edge;
use crate::{CalleeId, Footprint, Hazards, Map, Pointee, Root};

/// A variable of a [`Body`]. One that stands for a phi is written by several statements.
pub type Variable = u32;

/// An index into [`Body::guards`].
pub type GuardId = usize;

/// The guard of what always runs.
pub const ALWAYS: GuardId = 0;

/// What a statement reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// A variable.
    Variable(Variable),
    /// An integer, or a null pointer, with its value.
    Integer(Value, i64),
    /// Any other constant.
    Constant(Value),
}

/// When a statement runs, given that the function or this round of its loop does. A guard looks at its subject only
/// when `within` holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    /// Always.
    Always,
    /// When the subject has one of the values, or if `negated`, none of them.
    Test {
        /// An earlier guard that must hold too.
        within: GuardId,
        /// An integer.
        subject: Variable,
        /// Sign-extended, so that true is -1.
        values: Vec<i64>,
        /// Whether the test is inverted.
        negated: bool,
    },
    /// When one of these earlier guards holds.
    Any(Vec<GuardId>),
}

/// How two integers or pointers are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They are equal.
    Equal,
    /// They differ.
    Unequal,
    /// The first is less than the second, and the loop goes on only while it is.
    StaysBelow {
        /// Whether they are signed.
        signed: bool,
    },
}

/// What an instruction computes, as far as that can show two values to be equal.
#[derive(Clone, Debug)]
pub enum Operation {
    /// A constant plus multiples of operands.
    Sum(i64, Vec<(Operand, i64)>),
    /// A sign or zero extension.
    Extend {
        /// Which.
        signed: bool,
    },
    /// A division by this, which leaves no remainder.
    ExactQuotient(i64),
    /// A comparison. The key says which, as for a function.
    Compare(Comparison, [Operand; 2], Key),
    /// The second operand if the first is true, and otherwise the third. One of them is a null pointer.
    OrNull,
    /// A load, with a key as for a function.
    Load(Key),
    /// A function of the operands and of the memory in the footprint.
    Function(Key),
    /// Anything else.
    Opaque,
}

/// Equal for instructions that give equal results from equal operands.
pub type Key = (Type, Vec<i64>);

/// How a value changes from one round of a loop to the next.
#[derive(Clone, Debug)]
pub enum Induction {
    /// It grows by a constant.
    Step(i64),
    /// It has few bits and grows by one, but only while it is below a bound that it can hold.
    Bounded {
        /// Whether the bound keeps it below its sign bit.
        is_natural: bool,
    },
    /// It follows the child pointer at this offset, whose loads have this footprint.
    Chain(i64, Footprint),
    /// In some other way.
    Other,
}

/// A call of a traversal. The statement's operands are the arguments.
#[derive(Clone, Debug)]
pub struct Call {
    /// What is called.
    pub callee: CalleeId,
    /// For each argument, what it may point to, if the callee follows it.
    pub pointees: Vec<Vec<Pointee>>,
    /// The same for the pointers that the callee finds through an argument, by the argument and their offset from it.
    pub links: Vec<((usize, i64), Vec<Pointee>)>,
    /// The child field that is visited, for people.
    pub child: Option<String>,
    /// The size of the class that the field is declared to hold, or 0.
    pub child_size: i64,
    /// Whether the child may be missing, to judge by the tests around the call.
    pub may_be_null: bool,
    /// Whether an optimiser might make it in constant stack.
    pub may_be_tail: bool,
}

/// A loop. Its guards are relative to one round.
#[derive(Clone, Debug)]
pub struct Loop {
    /// One round, the test included.
    pub statements: Vec<Statement>,
    /// When another round follows.
    pub repeat: GuardId,
}

/// What kind of statement it is.
#[derive(Clone, Debug)]
pub enum Kind {
    /// The source instruction. The operands are the instruction's, without blocks.
    Instruction(Operation),
    /// The result takes the value of the operand.
    Copy {
        /// Whether the value thereby leaves a loop or goes round one.
        crosses_rounds: bool,
    },
    /// At the start of a round, the result takes the value of the operand.
    Carried(Induction),
    /// Adds the first operand to the integer at the second. The source is the store.
    Count {
        /// The load of the old value.
        load: Value,
        /// The addition or subtraction.
        sum: Value,
    },
    /// A call of a traversal.
    Call(Call),
    /// Goes into a tail and does not come back. Later guards take it that this did not happen.
    Leave(Tail),
    /// A loop.
    Loop(Loop),
}

/// Code that a statement may go into and not come back from.
#[derive(Clone, Debug)]
pub struct Tail {
    /// The way in.
    pub edge: Edge,
    /// The variables that it needs.
    pub uses: Vec<Variable>,
    /// The locals that it may destroy.
    pub cleans: Vec<Root>,
}

/// What happens if a call throws.
#[derive(Clone, Debug)]
pub enum Unwind {
    /// The exception leaves the function.
    Propagates,
    /// A tail takes over.
    Tail(Tail),
    /// The statements that follow handle it.
    Caught {
        /// Becomes whether it threw.
        threw: Variable,
        /// The landing pad's instruction.
        pad: Value,
    },
}

/// A guarded statement.
#[derive(Clone, Debug)]
pub struct Statement {
    /// When it runs.
    pub guard: GuardId,
    /// What it is.
    pub kind: Kind,
    /// What it reads.
    pub operands: Vec<Operand>,
    /// The variable that it writes.
    pub result: Option<Variable>,
    /// The instruction that it comes from.
    pub source: Value,
    /// The memory that it touches.
    pub footprint: Footprint,
    /// What else it may do.
    pub hazards: Hazards,
    /// Whether it depends on the stack frame, so that it must stay where it is.
    pub pinned: bool,
    /// What happens if it throws.
    pub unwind: Unwind,
}

/// What is known of a variable.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    /// Its type.
    pub ty: Type,
    /// Its bits, if it is an integer or a pointer.
    pub width: Option<u32>,
}

/// What is known of a local or an allocation.
#[derive(Clone, Copy, Debug)]
pub struct Object {
    /// Whether an unknown pointer may point to it.
    pub escaped: bool,
    /// Whether it can hold no node.
    pub plain: bool,
}

/// A function as a list of guarded statements.
#[derive(Debug)]
pub struct Body {
    /// The normalised copy that the statements come from.
    pub function: Value,
    /// The variables. The first ones are the parameters.
    pub variables: Vec<Declaration>,
    /// The variable of each argument and instruction.
    pub values: Map<Value, Variable>,
    /// The indices that stand for an element of an earlier round, each with the index that named it then.
    pub trailing: Map<Variable, Variable>,
    /// The fixed-size allocas.
    pub locals: Vec<Value>,
    /// What is known of each [`Root::Local`].
    pub objects: Map<Value, Object>,
    /// The guards.
    pub guards: Vec<Guard>,
    /// The statements, in source order.
    pub statements: Vec<Statement>,
    /// The variable that holds the result at the end.
    pub result: Option<Variable>,
    /// The parameter that the result is written through, if nothing else comes to know its value.
    pub private_result: Option<usize>,
    /// The number of instructions.
    pub size: usize,
}

impl Statement {
    /// The variables that it reads, a loop's statements and its guard aside.
    pub fn reads(&self) -> impl Iterator<Item = Variable> {
        let tail = match (&self.kind, &self.unwind) {
            (Kind::Leave(tail), _) | (_, Unwind::Tail(tail)) => &tail.uses[..],
            _ => &[],
        };
        let variable =
            |operand: &Operand| if let Operand::Variable(variable) = operand { Some(*variable) } else { None };
        self.operands.iter().filter_map(variable).chain(tail.iter().copied())
    }

    /// The variables that it writes, a loop's statements aside.
    pub fn writes(&self, body: &Body) -> impl Iterator<Item = Variable> {
        let caught =
            if let Unwind::Caught { threw, pad } = self.unwind { Some([threw, body.values[&pad]]) } else { None };
        self.result.into_iter().chain(caught.into_iter().flatten())
    }

    /// Whether it only computes a value.
    pub fn is_pure(&self) -> bool {
        let Hazards { barrier, aborts, unwinds, observable, .. } = &self.hazards;
        matches!(self.kind, Kind::Instruction(_) | Kind::Copy { .. } | Kind::Carried(_))
            && !(self.footprint.writes || self.pinned || barrier.is_some() || *aborts || *unwinds || *observable)
    }
}
