//! What an instruction or a whole function does.

use grafter_automata::Mode;

use crate::catalog::Catalog;
use crate::llvm::{SourcePoint, Value};
use crate::place::{Place, Places};
use crate::program::CalleeId;
use crate::record::Record;
use crate::{OrderedMap, OrderedSet, limits};

/// Where the user wrote something, if the module has source locations.
pub type Site = Option<SourcePoint>;

/// What kind of data an access is known to be to, beyond what its place says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Datum {
    /// Whatever this `!tbaa` node allows.
    Typed(Option<Value>),
    /// The same, inside a struct that holds no node.
    Member(Option<Value>, Record),
    /// The bytes that hold a bit-field.
    BitField,
    /// A container object itself. A flat one can hold no pointer.
    Container { is_flat: bool },
    /// A container's storage, or owned data.
    Storage { is_flat: bool },
    /// Any field but a child.
    DataFields,
    /// The object, as a constructor or destructor changes its class.
    Class,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Size {
    Bytes(i64),
    /// Up to the bounds of the array, field or object.
    Unknown,
    /// The whole object.
    Object,
    /// The object and all below it.
    Subtree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Touch {
        mode: Mode,
        size: Size,
        datum: Datum,
    },
    /// A traversal call on a node.
    Visit(CalleeId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Effect {
    pub place: Place,
    pub action: Action,
}

/// Program-wide state that no load or store touches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Declared(String),
    /// What a function with declared effects may read that no traversal changes.
    Ambient,
    Library(&'static str),
    /// Every resource.
    Anything,
}

/// How an address is put into memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transfer {
    /// `value` is the address stored.
    Pointer,
    /// `value` is the memory that is copied from.
    Bulk,
    /// A few bytes, which matter only where pointers are expected.
    Piece,
}

/// A store that may put an address into memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Store {
    pub target: Place,
    pub value: Place,
    pub transfer: Transfer,
}

/// Why nothing may move across a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A call of this function, whose effects are not known.
    UnknownFunction(String),
    /// A call of this traversal or override, whose body is in another unit.
    OutOfSight(String),
    /// A call through a pointer, or inline assembly.
    IndirectCall,
    /// A volatile or atomic access.
    Ordered,
    /// This function throws, jumps or exits.
    Leaves(String),
    /// A node is linked to or from a place outside the traversal's own subtree.
    Relinks,
    /// This function has a form that the analysis does not handle.
    Unsupported(String),
    /// This function is past a budget.
    TooLarge(String),
}

/// A statement that nothing may move across.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Barrier {
    /// Why.
    pub cause: Cause,
    /// Where.
    pub site: Site,
}

/// What code may do besides touching memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hazards {
    /// It may do anything.
    pub barrier: Option<Barrier>,
    /// It may end the process, as a failed assertion does.
    pub aborts: bool,
    /// It may throw because memory or capacity has run out.
    pub unwinds: bool,
    /// It must run even if nothing uses its result or its writes.
    pub observable: bool,
    /// It may move nodes about below the node that it is called on.
    pub reshapes: bool,
}

impl Hazards {
    /// Adds what `other` may do, and says whether that is anything new.
    pub fn add(&mut self, other: &Hazards) -> bool {
        let flags = |h: &Hazards| (h.barrier.is_some(), h.aborts, h.unwinds, h.observable, h.reshapes);
        let before = flags(self);
        self.barrier = self.barrier.take().or_else(|| other.barrier.clone());
        self.aborts |= other.aborts;
        self.unwinds |= other.unwinds;
        self.observable |= other.observable;
        self.reshapes |= other.reshapes;
        flags(self) != before
    }
}

/// What an instruction does, or a function in terms of its parameters.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    pub accesses: OrderedMap<Effect, Site>,
    pub resources: OrderedMap<(Resource, Mode), Site>,
    pub stores: OrderedSet<Store>,
    /// Addresses that others may come to know.
    pub captures: OrderedSet<Place>,
    pub result: Places,
    pub hazards: Hazards,
}

impl Effects {
    pub fn touch(&mut self, place: Place, mode: Mode, size: Size, datum: Datum, site: Site) {
        self.accesses.entry(Effect { place, action: Action::Touch { mode, size, datum } }).or_insert(site);
    }

    pub fn block(&mut self, cause: Cause, site: Site) {
        self.hazards.barrier.get_or_insert(Barrier { cause, site });
    }

    /// Adds to a summary, and says whether it grew. Past a limit, what is added loses detail, so it stays small.
    pub fn absorb(&mut self, catalog: &Catalog, other: &Effects) -> bool {
        let sizes = |e: &Effects| (e.accesses.len(), e.resources.len(), e.stores.len(), e.captures.len());
        let before = sizes(self);
        let coarse = |place: &Place, count: usize| match count / limits::EFFECTS {
            0 => place.clone(),
            level if place.hops.is_empty() && level < 4 => place.clone(),
            level => place.loosened(usize::from(level == 1)),
        };
        for (effect, &site) in &other.accesses {
            if !self.accesses.contains_key(effect) {
                let place = coarse(&effect.place, self.accesses.len());
                self.accesses.entry(Effect { place, action: effect.action }).or_insert(site);
            }
        }
        for store in &other.stores {
            if !self.stores.contains(store) {
                let count = self.stores.len();
                self.stores.insert(Store {
                    target: coarse(&store.target, count),
                    value: coarse(&store.value, count),
                    ..*store
                });
            }
        }
        for (resource, &site) in &other.resources {
            self.resources.entry(resource.clone()).or_insert(site);
        }
        self.captures.extend(other.captures.iter().cloned());
        self.result.add_all(catalog, other.result.clone()) | self.hazards.add(&other.hazards) | (sizes(self) != before)
    }
}

impl Datum {
    /// That of a load, store or copy, by its address and its `!tbaa` node.
    pub fn at(catalog: &Catalog, address: Value, size: Size, ty: Option<Value>) -> Datum {
        catalog
            .records
            .around(catalog, address, size.bytes(), ty)
            .map_or(Datum::Typed(ty), |record| Datum::Member(ty, record))
    }
}

impl Size {
    pub fn bytes(self) -> Option<i64> {
        if let Size::Bytes(count) = self { Some(count) } else { None }
    }
}

impl Action {
    pub fn writes(self) -> bool {
        !matches!(self, Action::Touch { mode: Mode::Read, .. })
    }
}
