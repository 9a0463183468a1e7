//! Where a pointer may point: a root, the pointers followed from it, and an offset.

mod position;
mod set;

use self::position::gcd;
pub use position::{Holder, Mark, Offset, Position};
pub use set::Places;

use grafter_automata::Span;

use crate::catalog::{Catalog, FieldId};
use crate::description::{Child, Storage};
use crate::limits;
use crate::llvm::Value;
use crate::normalise::Marker;

/// Where a chain of pointers starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Parameter(usize),
    Global(Value),
    Local(Value),
    /// Memory that this call allocated. In a summary, None stands for all that the function did.
    Fresh(Option<Value>),
    /// Memory that never changes, and leads only to more of the same.
    Constant,
    Unknown,
}

/// One pointer followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hop {
    /// Where it was stored. Without a holder it is a plain link, which only a caller may be able to resolve.
    pub from: Position,
    pub repeated: bool,
    /// The value that picks this element of a sequence in this round of a loop.
    pub index: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub origin: Origin,
    pub hops: Vec<Hop>,
    /// Whether any number of child and owned hops may follow.
    pub below: bool,
    pub at: Position,
}

impl Hop {
    pub fn holder(&self) -> Option<Holder> {
        self.from.holder.map(|mark| mark.what)
    }

    /// The child field that this hop belongs to.
    pub fn child_field(&self) -> Option<FieldId> {
        match self.holder()? {
            Holder::Child(field) | Holder::Elements(field) => Some(field),
            Holder::Owned | Holder::Container { .. } => None,
        }
    }

    fn child<'a>(&self, catalog: &'a Catalog) -> Option<&'a Child> {
        catalog.field(self.child_field()?).facts.child.as_ref()
    }

    /// Whether it leads to a node, not to a buffer.
    pub fn leads_to_node(&self, catalog: &Catalog) -> bool {
        self.child(catalog).is_some_and(|child| {
            child.storage == Storage::Inline
                || child.pointer.is_none()
                || matches!(self.holder(), Some(Holder::Elements(_)))
        })
    }

    /// Whether it leads to one of a row of nodes.
    pub fn is_by_value(&self, catalog: &Catalog) -> bool {
        self.child(catalog).is_some_and(|child| child.pointer.is_none())
    }

    /// Whether it enters nodes that lie inside their parent, so that no pointer is loaded.
    pub fn is_embedded(&self, catalog: &Catalog) -> bool {
        self.child(catalog).is_some_and(|child| child.storage == Storage::Inline && child.pointer.is_none())
    }

    /// The bytes that tell this hop from its object's others. All the pointers of a container share one buffer.
    pub fn slot(&self, catalog: &Catalog) -> Span {
        let is_pointer = self.child(catalog).is_some_and(|c| c.storage == Storage::Inline && c.pointer.is_some());
        match self.from.holder {
            Some(mark) if !is_pointer => mark.span,
            _ => self.from.span(catalog, Some(8)),
        }
    }
}

impl Place {
    pub fn new(origin: Origin) -> Place {
        let at =
            if matches!(origin, Origin::Unknown | Origin::Constant) { Position::ANYWHERE } else { Position::START };
        Place { origin, hops: Vec::new(), below: false, at }
    }

    pub fn unknown() -> Place {
        Place::new(Origin::Unknown)
    }

    pub fn has_link(&self) -> bool {
        self.hops.iter().any(|hop| hop.holder().is_none())
    }

    pub fn has_child_hop(&self) -> bool {
        self.hops.iter().any(|hop| hop.child_field().is_some())
    }

    /// Whether it is in the root object itself.
    pub fn is_direct(&self) -> bool {
        self.hops.is_empty() && !self.below
    }

    /// The size of the nodes, if this is in a sequence of nodes held by value.
    pub fn element_size(&self, catalog: &Catalog) -> Option<i64> {
        let child = self.hops.last().filter(|_| !self.below)?.child(catalog)?;
        child.pointer.is_none().then_some(child.stride)
    }

    /// Notes that `pointer` has moved to another element.
    fn reindexed(mut self, pointer: Option<Value>) -> Place {
        let starts_element = self.at.offset == Offset::Exact(0);
        self.hops.last_mut().into_iter().for_each(|hop| hop.index = pointer.filter(|_| starts_element));
        self
    }

    /// After `pointer` adds `constant` and unknown multiples of `scales`, inside an array of `array` bytes if known.
    pub fn moved(&self, catalog: &Catalog, constant: i64, scales: &[i64], array: Option<i64>, pointer: Value) -> Place {
        let mut place = self.clone();
        if let (Some(size), Offset::Exact(at)) = (self.element_size(catalog), self.at.offset)
            && (self.at.field.is_none() && self.at.holder.is_none())
            && scales.iter().all(|scale| scale % size == 0)
        {
            let sum = at.wrapping_add(constant);
            place.at.offset = Offset::Exact(sum.rem_euclid(size));
            return if scales.is_empty() && (0..size).contains(&sum) { place } else { place.reindexed(Some(pointer)) };
        }
        if let Some(scale) = scales.iter().copied().reduce(gcd) {
            place.at = place.at.indexed(catalog, scale, array);
        }
        place.at = place.at.moved(constant);
        place.checked(catalog)
    }

    /// Forgets which element this is in, if it may have left it.
    fn checked(mut self, catalog: &Catalog) -> Place {
        let Some(size) = self.element_size(catalog) else { return self };
        let span = self.at.span(catalog, Some(1));
        if span.start >= 0 && span.end <= size + 1 {
            return self;
        }
        self.at = self.at.blurred();
        self.reindexed(None)
    }

    /// For a pointer that is carried round a loop: it no longer names the element of any one round.
    pub fn without_indices(mut self) -> Place {
        self.hops.iter_mut().for_each(|hop| hop.index = None);
        self
    }

    /// The same, for a phi that itself steps through a sequence.
    pub fn carried_by(self, catalog: &Catalog, phi: Value) -> Place {
        let place = self.without_indices();
        if place.element_size(catalog).is_some() { place.reindexed(Some(phi)) } else { place }
    }

    /// The same, for a phi that holds the element of an earlier round.
    pub fn trailed_by(self, phi: Value) -> Place {
        let mut place = self.without_indices();
        place.hops.last_mut().into_iter().for_each(|hop| hop.index = Some(phi));
        place
    }

    pub fn marked(&self, catalog: &Catalog, marker: Marker, pointer: Value) -> Place {
        let mut place = self.clone();
        let (holder, size) = match marker {
            Marker::Container { size, kind } => (Some(Holder::Container(kind)), Some(size)),
            Marker::Field(id) => {
                let field = catalog.field(id);
                if field.class.is_some() {
                    place.at.field = Some(place.at.mark(id, field.facts.size));
                }
                let owned = field.facts.owned.then_some(Holder::Owned);
                (field.facts.child.as_ref().map(|_| Holder::Child(id)).or(owned), field.facts.size)
            }
        };
        if let Some(holder) = holder {
            place.at = place.at.held(place.at.mark(holder, size), (0, 0));
        }
        let hop = Hop { from: place.at, repeated: false, index: Some(pointer) };
        if matches!(marker, Marker::Field(_)) && hop.is_embedded(catalog) { place.follow(catalog, hop) } else { place }
    }

    /// Whether the pointer stored here leads to a child or to owned data. None if it may or may not.
    pub fn is_held(&self, catalog: &Catalog) -> Option<bool> {
        let hop = Hop { from: self.at, repeated: false, index: None };
        let Some(child) = hop.child(catalog).filter(|_| hop.leads_to_node(catalog)) else {
            return Some(hop.holder().is_some());
        };
        // A `shared_ptr` also points to its counts.
        let (modulus, offset) = self.at.phase;
        match child.pointer {
            Some(pointer) if child.stride > 8 => {
                (modulus % child.stride == 0).then_some(offset % child.stride == pointer)
            }
            _ => Some(true),
        }
    }

    /// Where the pointer that `hop` loads from here points.
    pub fn follow(&self, catalog: &Catalog, hop: Hop) -> Place {
        let is_link = hop.holder().is_none();
        if is_link && (self.below || self.hops.len() >= 2 || !matches!(self.origin, Origin::Parameter(_))) {
            return Place::unknown();
        }
        let mut place = Place { at: Position::START, ..self.clone() };
        if !is_link && !hop.leads_to_node(catalog) {
            // A container's pointers lie at different places in its buffer.
            place.at.offset = Offset::Within(Span::ALL);
            if let Some(field) = hop.child_field() {
                place.at.holder =
                    Some(Mark { what: Holder::Elements(field), span: Span::ALL, size: None, inner: None });
                place.at.phase = (hop.child(catalog).map_or(0, |child| child.stride), 0);
            }
        }
        if place.below || place.origin == Origin::Unknown && !place.hops.is_empty() {
            // Below an unknown object only the last hop says anything: whether this is a buffer.
            if !place.below {
                place.hops = vec![hop];
            }
            place.at = place.at.blurred();
            return place;
        }
        place.hops.push(hop);
        if place.hops.len() > limits::PATH_LENGTH { place.loosened(2) } else { place }
    }

    /// Anywhere at or below the first `keep` hops, or the last plain link.
    pub fn loosened(&self, keep: usize) -> Place {
        let links = self.hops.iter().rposition(|hop| hop.holder().is_none()).map_or(0, |last| last + 1);
        let hops = self.hops[..keep.max(links).min(self.hops.len())].to_vec();
        Place { origin: self.origin, hops, below: true, at: self.at.blurred() }
    }

    /// This place, moved to where a callee's `position` is if this is its argument.
    pub fn compose(&self, catalog: &Catalog, position: Position) -> Place {
        let place = Place { at: self.at.compose(catalog, position), ..self.clone() }.checked(catalog);
        if self.below { Place { at: place.at.blurred(), ..place } } else { place }
    }

    /// A place relative to a method's `this`, as seen by a caller whose pointer lies `by` bytes earlier.
    pub fn shifted(mut self, catalog: &Catalog, by: i64) -> Place {
        if by != 0 && !(self.below && self.hops.is_empty()) {
            let first = self.hops.first_mut().map_or(&mut self.at, |hop| &mut hop.from);
            *first = Position::START.moved(by).compose(catalog, *first);
        }
        if by != 0 && self.hops.first().is_some_and(|hop| hop.repeated) { self.loosened(0) } else { self }
    }

    /// Whether it is in a child field, or in the buffer of one.
    pub fn is_child_field(&self) -> bool {
        self.at.holder.is_some_and(|mark| matches!(mark.what, Holder::Child(_) | Holder::Elements(_)))
    }

    /// The buffers that the object here owns.
    pub fn storage(&self, catalog: &Catalog) -> Place {
        let span = self.at.field.map_or(Span::ALL, |mark| mark.span);
        let whole = Mark { what: Holder::Container(None), span, size: None, inner: None };
        let from = Position { holder: self.at.holder.or(Some(whole)), ..self.at };
        self.follow(catalog, Hop { from, repeated: false, index: None })
    }

    /// Whether the last pointer followed led to owned data.
    pub fn is_in_storage(&self) -> bool {
        self.hops.last().is_some_and(|hop| matches!(hop.holder(), Some(Holder::Owned | Holder::Container { .. })))
    }

    /// Any byte of the `size` from here, or of the whole object.
    pub fn spread(&self, catalog: &Catalog, size: Option<i64>) -> Place {
        if size == Some(8) {
            return self.clone();
        }
        let field =
            self.at.field.filter(|_| self.at.field_of(catalog, size).is_some()).map(|m| Mark { inner: None, ..m });
        let holder = self.at.holder.filter(|mark| mark.holds(size)).map(|mark| Mark { inner: None, ..mark });
        let phase = if holder.is_some() { (1, 0) } else { (0, 0) };
        let at = Position { offset: Offset::Within(self.at.span(catalog, size)), field, holder, phase };
        Place { at, ..self.clone() }.checked(catalog)
    }

    fn is_like(&self, other: &Place) -> bool {
        let alike = |(a, b): (&Hop, &Hop)| a.from.is_like(&b.from) && a.repeated == b.repeated;
        (self.origin, self.below, self.hops.len()) == (other.origin, other.below, other.hops.len())
            && self.at.is_like(&other.at)
            && self.hops.iter().zip(&other.hops).all(alike)
    }

    fn join(&self, catalog: &Catalog, other: &Place) -> Place {
        let hop = |(a, b): (&Hop, &Hop)| Hop {
            from: a.from.join(catalog, b.from),
            repeated: a.repeated,
            index: a.index.filter(|_| a.index == b.index),
        };
        let hops = self.hops.iter().zip(&other.hops).map(hop).collect();
        Place { hops, at: self.at.join(catalog, other.at), ..*self }.checked(catalog)
    }
}
