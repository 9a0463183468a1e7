//! Why calls stay apart. Each reason has one name, one test in `tests/lit/remarks` and one entry in `docs/remarks.md`.

use grafter_ir_model::llvm::SourcePoint;
use grafter_ir_model::{Barrier, Cause, OrderedSet};
use grafter_report as report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    Dependence,
    EffectOrder,
    MayAlias,
    Result,
    LoopOrder,
    DifferentChildren,
    NodeReplaced,
    ChangesClass,
    UnknownClass,
    UnknownFunction,
    OutOfSight,
    IndirectCall,
    Ordered,
    Leaves,
    Relinks,
    Unsupported,
    Incompatible,
    Target,
    NothingBelow,
    TooLarge,
    MaxFused,
    MaxRepeats,
    MaxGrowth,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Refusal {
    pub reason: Reason,
    pub passes: Vec<String>,
    /// The field, variable or function in the way.
    pub subject: Option<String>,
    pub sites: Vec<SourcePoint>,
}

impl Reason {
    /// Its name, what `{}` stands for if the subject has no name, what is in the way, and what would help.
    fn words(self) -> [&'static str; 4] {
        use Reason::*;
        match self {
            Dependence => [
                "dependence",
                "data that they share",
                "one must finish with {} before the other can go on",
                "compute the value in an earlier pass, or give each pass its own",
            ],
            EffectOrder => [
                "effect-order",
                "",
                "both use {}, and fusion would change the order in which they do",
                "leave that to one pass and let the other work on fields, or, if the order does not matter, do it in a function marked GRAFTER_UNORDERED",
            ],
            MayAlias => [
                "may-alias",
                "a pointer's target",
                "{} may be the same memory as another access, which one of them writes",
                "give each pass a local object of its own, or mark the pointer field GRAFTER_OWNED or GRAFTER_CHILD",
            ],
            Result => [
                "result",
                "",
                "the second call needs a value, or a check, that comes after the first",
                "keep the value in a field of each node, or put a pass that does not need it next",
            ],
            LoopOrder => [
                "loop-order",
                "data that they share",
                "merging their loops would reorder the accesses to {} from different children",
                "let each round use only its own child and those before it",
            ],
            DifferentChildren => [
                "different-children",
                "the children",
                "they are not known to walk {} in the same order",
                "write both walks in the same way, with the same start and direction",
            ],
            NodeReplaced => [
                "node-replaced",
                "the pointer to the node",
                "{} may change between the calls",
                "replace a child before visiting it, or keep the root in a local variable",
            ],
            ChangesClass => [
                "changes-class",
                "",
                "{} may destroy its node or change its class",
                "let the parent replace the node, or run this pass last",
            ],
            UnknownClass => [
                "unknown-class",
                "",
                "the class of the object on which {} is called is not known",
                "construct the visitor in the function that makes the calls",
            ],
            UnknownFunction => [
                "unknown-function",
                "",
                "the effects of {} are not known",
                "mark {} GRAFTER_PURE, GRAFTER_READS, GRAFTER_WRITES or GRAFTER_UNORDERED, or bring its body into sight with -flto",
            ],
            OutOfSight => [
                "out-of-sight",
                "",
                "the body of {} is not in this translation unit",
                "compile and link with -flto, or define it in a header",
            ],
            IndirectCall => [
                "indirect-call",
                "",
                "a call through a pointer, or inline assembly, may do anything",
                "call the function directly, or through a wrapper that declares its effects",
            ],
            Ordered => [
                "ordered",
                "",
                "a volatile or atomic access must keep its place",
                "move it out of the passes, or into a function marked GRAFTER_UNORDERED",
            ],
            Leaves => [
                "leaves",
                "",
                "{} may throw, jump or exit, and the program could then see how far each pass had got",
                "use assert or an unchecked access, or record the error in a field and act on it afterwards",
            ],
            Relinks => [
                "relinks",
                "",
                "a node is linked to or from a place outside the subtree that is being visited",
                "let a node change only its own children, with new nodes or ones from below it",
            ],
            Unsupported => [
                "unsupported",
                "",
                "{} has a form that is not handled, such as a computed goto, a jump into a loop or a variable-length array",
                "move that code into a helper of its own",
            ],
            Incompatible => [
                "incompatible",
                "",
                "{} is compiled for another processor, or with other instrumentation, than the passes before it",
                "give the passes the same target and sanitizer attributes",
            ],
            Target => [
                "target",
                "",
                "on {} the program cannot be searched for unseen subclasses",
                "put the tree classes in an unnamed namespace",
            ],
            NothingBelow => [
                "nothing-below",
                "",
                "they have no child that both visit",
                "mark the child fields GRAFTER_CHILD, and every function that recurses GRAFTER_TRAVERSAL",
            ],
            TooLarge => ["too-large", "", "{} is past a budget of the analysis", "split it into smaller functions"],
            MaxFused => ["max-fused", "", "the fused function would have too many calls", "raise -grafter-max-fused"],
            MaxRepeats => [
                "max-repeats",
                "",
                "the fused function would repeat one traversal too often",
                "raise -grafter-max-repeats",
            ],
            MaxGrowth => ["max-growth", "", "the fused code would grow too large", "raise -grafter-max-growth"],
        }
    }
}

/// Such as `a, b and c`.
pub fn list<S: AsRef<str>>(items: &[S]) -> String {
    let items: Vec<_> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Refusal {
    pub fn new(reason: Reason, passes: &[String]) -> Refusal {
        Refusal { reason, passes: passes.to_vec(), subject: None, sites: Vec::new() }
    }

    pub fn of_barrier(barrier: &Barrier, passes: &[String]) -> Refusal {
        let (reason, subject) = match &barrier.cause {
            Cause::UnknownFunction(name) => (Reason::UnknownFunction, Some(name)),
            Cause::OutOfSight(name) => (Reason::OutOfSight, Some(name)),
            Cause::IndirectCall => (Reason::IndirectCall, None),
            Cause::Ordered => (Reason::Ordered, None),
            Cause::Leaves(name) => (Reason::Leaves, Some(name)),
            Cause::Relinks => (Reason::Relinks, None),
            Cause::Unsupported(name) => (Reason::Unsupported, Some(name)),
            Cause::TooLarge(name) => (Reason::TooLarge, Some(name)),
        };
        Refusal { subject: subject.cloned(), sites: barrier.site.into_iter().collect(), ..Refusal::new(reason, passes) }
    }

    pub fn describe(&self) -> report::Refusal {
        let [name, nameless, message, cure] = self.reason.words();
        let subject = self.subject.as_ref().map_or(nameless.to_owned(), |subject| format!("'{subject}'"));
        let locations: OrderedSet<_> = self.sites.iter().map(|site| site.location()).collect();
        report::Refusal {
            reason: name.to_owned(),
            passes: self.passes.clone(),
            subject: self.subject.clone(),
            message: message.replace("{}", &subject),
            locations: locations.into_iter().collect(),
            cure: cure.replace("{}", &subject),
        }
    }
}
