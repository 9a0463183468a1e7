//! The decisions that hold for a whole program: its classes, its containers and the idioms it uses.

use super::effects::{Effect, Ordered};
use super::hazards::{Hazard, Hazards};
use super::places::Store;
use super::{Dialect, Language};
use crate::choices::{Choices, Chooser, when};

#[derive(Clone, Copy, PartialEq)]
pub enum Dispatch {
    /// One struct and one kind of node.
    Uniform,
    /// One struct, whose tag says which children are in use.
    Tag,
    /// A struct for each kind, reached by a cast after a test of the tag.
    Cast,
    Virtual,
    Visitor,
}

/// How a parent holds a child.
#[derive(Clone, Copy, PartialEq)]
pub enum Holder {
    Raw,
    Unique,
    Shared,
    /// Only in a vector.
    Value,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sequence {
    Array,
    CountedArray,
    CountedHeap,
    Chain,
    StdArray,
    Vector,
}

/// A child field.
#[derive(Clone)]
pub struct Slot {
    /// The kind that declares it.
    pub kind: usize,
    pub name: String,
    pub is_sequence: bool,
}

/// A kind of node. Kind 0 is the leaf, unless it is the only one.
pub struct Kind {
    /// `None` if it derives from `Node` itself.
    pub base: Option<usize>,
    pub slots: Vec<Slot>,
    /// Another base class comes first, so `Node` may lie at an offset.
    pub has_mixin: bool,
}

pub struct Shape {
    pub dialect: Dialect,
    pub dispatch: Dispatch,
    pub holder: Holder,
    pub sequence: Sequence,
    pub kinds: Vec<Kind>,
    /// Single children and the elements of fixed arrays may be null.
    pub nullable: bool,
    pub is_template: bool,
    pub children_first: bool,
    pub count_type: &'static str,
    /// Other pointers than child fields lead to nodes, so no node is ever freed.
    pub has_links: bool,
    pub hazards: Hazards,
    pub mutates: bool,
    /// Making a node, or destroying one, changes a global in a way that depends on the order.
    pub constructor_counts: bool,
    pub destructor_counts: bool,
    pub prototype_spelling: bool,
    /// The percentage of accesses that may touch another pass's data.
    pub wildness: usize,
    /// A program uses few stores and effects, so that its passes meet on them.
    pub stores: Vec<Store>,
    pub effects: Vec<Effect>,
    pub depth: usize,
    pub root_key: usize,
}

impl Shape {
    pub fn choose(dialect: Dialect, choose: &mut Choices) -> Self {
        let cxx = dialect.language != Language::C;
        let library = dialect.language == Language::CxxWithLibrary;
        let dispatch = choose.weighted(&[
            (if library { 10 } else { 6 }, Dispatch::Uniform),
            (2, Dispatch::Tag),
            (2, Dispatch::Cast),
            (when(cxx, 7), Dispatch::Virtual),
            (when(cxx, 2), Dispatch::Visitor),
        ]);
        let holder = choose.weighted(&[
            (5, Holder::Raw),
            (when(library, 4), Holder::Unique),
            (when(library, 1), Holder::Shared),
            (when(library && dispatch == Dispatch::Uniform, 2), Holder::Value),
        ]);
        let raw = holder == Holder::Raw;
        let sequence = choose.weighted(&[
            (when(holder != Holder::Value, 2), Sequence::Array),
            (when(raw && !library, 1), Sequence::CountedArray),
            (when(raw && !library, 3), Sequence::CountedHeap),
            (when(raw && !library, 2), Sequence::Chain),
            (when(library && holder != Holder::Value, 3), Sequence::StdArray),
            (when(library, 15), Sequence::Vector),
        ]);
        let hazards = choose.part(Hazards::choose);
        let mut effects = choose.list(0, 2, |choose| Effect::choose(dialect, choose));
        let barriers = hazards.weight(Hazard::Barriers, 1);
        effects.extend(choose.list(barriers, barriers, |choose| Effect::Ordered(Ordered::choose(dialect, choose))));
        Self {
            dialect,
            dispatch,
            holder,
            sequence,
            kinds: choose.part(|choose| choose_kinds(dialect, dispatch, holder, choose)),
            nullable: choose.chance(35) || dispatch == Dispatch::Uniform,
            is_template: choose.chance(when(cxx && dispatch != Dispatch::Visitor, 12)),
            children_first: choose.chance(50),
            count_type: choose.pick(&["int", "unsigned", "unsigned long"]),
            has_links: choose.chance(when(holder != Holder::Value, 25)),
            mutates: hazards.has(Hazard::Mutation),
            constructor_counts: choose.chance(10),
            destructor_counts: choose.chance(when(cxx && holder != Holder::Value, 10)),
            prototype_spelling: choose.chance(6),
            wildness: hazards.weight(Hazard::SharedData, choose.pick(&[5, 12, 25])),
            stores: choose.list(0, 2, |choose| Store::choose(dialect, &hazards, choose)),
            effects,
            depth: choose.weighted(&[(1, 2), (6, 3), (3, 4)]),
            root_key: 1 + choose.below(9),
            hazards,
        }
    }

    pub fn is_c(&self) -> bool {
        self.dialect.language == Language::C
    }

    pub fn has_library(&self) -> bool {
        self.dialect.language == Language::CxxWithLibrary
    }

    /// Whether each kind is a class of its own.
    pub fn has_subclasses(&self) -> bool {
        !matches!(self.dispatch, Dispatch::Uniform | Dispatch::Tag)
    }

    /// The first kind that has children.
    pub fn inner_kind(&self) -> usize {
        usize::from(self.dispatch != Dispatch::Uniform)
    }

    /// The kind and its bases, nearest first.
    pub fn lineage(&self, kind: Option<usize>) -> Vec<usize> {
        std::iter::successors(kind, |&kind| self.kinds[kind].base).collect()
    }

    /// The child fields of a kind, the inherited ones first.
    pub fn slots(&self, kind: Option<usize>) -> Vec<Slot> {
        self.lineage(kind).into_iter().rev().flat_map(|kind| self.kinds[kind].slots.clone()).collect()
    }

    pub fn all_slots(&self) -> Vec<Slot> {
        self.kinds.iter().flat_map(|kind| kind.slots.clone()).collect()
    }

    pub fn has_chain(&self) -> bool {
        self.sequence == Sequence::Chain && self.all_slots().iter().any(|slot| slot.is_sequence)
    }
}

fn choose_kinds(dialect: Dialect, dispatch: Dispatch, holder: Holder, choose: &mut Choices) -> Vec<Kind> {
    let singles = holder != Holder::Value;
    let mixins = when(dialect.language != Language::C && !matches!(dispatch, Dispatch::Uniform | Dispatch::Tag), 20);
    let slot = |kind, name: &str| Slot { kind, name: name.to_owned(), is_sequence: name == "kids" };
    let mut kinds = Vec::new();
    if dispatch != Dispatch::Uniform {
        kinds.push(Kind { base: None, slots: Vec::new(), has_mixin: false });
    }
    let names: &[&str] = choose.weighted(&[
        (when(singles, 1), &["l"][..]),
        (when(singles, if dialect.language == Language::CxxWithLibrary { 4 } else { 9 }), &["l", "r"]),
        (8, &["kids"]),
        (when(singles, 2), &["l", "kids"]),
    ]);
    let slots = names.iter().map(|name| slot(kinds.len(), name)).collect();
    kinds.push(Kind { base: None, slots, has_mixin: choose.chance(mixins) });
    choose.list(0, when(dispatch != Dispatch::Uniform, 2), |choose| {
        let kind = kinds.len();
        let base = choose.weighted(&[(3, None), (4, Some(1)), (2, Some(kind - 1))]);
        let slots = choose.chance(50).then(|| slot(kind, &format!("m{kind}"))).into_iter().collect();
        kinds.push(Kind { base, slots, has_mixin: choose.chance(when(base.is_none(), mixins)) });
    });
    kinds
}
