//! Where a pointer may point: a root, the pointers followed from it, and an offset.

use grafter_automata::Span;

use crate::catalog::{Catalog, FieldId};
use crate::description::{Child, ContainerKind, Storage};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Offset {
    Exact(i64),
    /// Not known, but accesses stay within these bytes.
    Within(Span),
}

/// What the pointers stored at an address lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    /// A child field.
    Child(FieldId),
    /// The buffer of a child field, whose elements point to nodes.
    Elements(FieldId),
    /// A field annotated as owned.
    Owned,
    /// A standard container, of this kind if that is known.
    Container(Option<ContainerKind>),
}

/// A region of an object that a pointer is known to be in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mark<T> {
    pub what: T,
    /// Bytes of the object that include the region.
    pub span: Span,
    pub size: Option<i64>,
    /// The pointer's offset in the region.
    pub inner: Option<i64>,
}

/// Where a pointer is in its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub offset: Offset,
    pub field: Option<Mark<FieldId>>,
    pub holder: Option<Mark<Holder>>,
    /// The offset is known modulo this: `phase.1` more than a multiple of `phase.0`, from the start of the holder.
    phase: (i64, i64),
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

impl<T> Mark<T> {
    fn moved(self, by: i64) -> Option<Self> {
        let inner = self.inner.and_then(|inner| inner.checked_add(by));
        let leaves = inner.is_some_and(|inner| inner < 0 || self.size.is_some_and(|size| inner > size));
        (!leaves).then_some(Mark { inner, ..self })
    }

    fn holds(&self, size: Option<i64>) -> bool {
        !matches!((self.inner, size, self.size), (Some(inner), Some(size), Some(whole)) if inner + size > whole)
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.saturating_abs() } else { gcd(b, a.wrapping_rem(b)) }
}

impl Position {
    pub const START: Position = Position { offset: Offset::Exact(0), field: None, holder: None, phase: (0, 0) };
    pub const ANYWHERE: Position = Position { offset: Offset::Within(Span::ALL), ..Self::START };

    /// The bytes that an access of `size` bytes here may touch.
    pub fn span(&self, catalog: &Catalog, size: Option<i64>) -> Span {
        match (self.offset, size) {
            (Offset::Exact(start), Some(_)) => Span::new(start, size),
            _ => self.bounds(catalog),
        }
    }

    /// The field that such an access stays within.
    pub fn field_of(&self, catalog: &Catalog, size: Option<i64>) -> Option<FieldId> {
        let stays =
            |mark: &Mark<FieldId>| mark.holds(size) && (size.is_some() || catalog.field(mark.what).facts.aggregate);
        self.field.filter(stays).map(|mark| mark.what)
    }

    /// The bytes that run-time arithmetic on this pointer may reach.
    fn bounds(&self, catalog: &Catalog) -> Span {
        match (self.offset, self.field, self.holder) {
            (Offset::Within(span), ..) => span,
            (_, Some(field), _) if catalog.field(field.what).facts.aggregate => field.span,
            (_, _, Some(holder)) if holder.size != Some(8) => holder.span,
            _ => Span::ALL,
        }
    }

    fn moved(self, by: i64) -> Position {
        let offset = match self.offset {
            Offset::Exact(at) => at.checked_add(by).map_or(Offset::Within(Span::ALL), Offset::Exact),
            within => within,
        };
        let (field, holder) = (self.field.and_then(|m| m.moved(by)), self.holder.and_then(|m| m.moved(by)));
        let phase = if holder.is_some() { (self.phase.0, self.phase.1.wrapping_add(by)) } else { (0, 0) };
        Position { offset, field, holder, phase }.reduced()
    }

    fn reduced(mut self) -> Position {
        if self.phase.0 != 0 {
            self.phase.1 = self.phase.1.rem_euclid(self.phase.0);
        }
        self
    }

    /// After adding an unknown multiple of `scale`, inside an array of `array` bytes if that is known.
    fn indexed(self, catalog: &Catalog, scale: i64, array: Option<i64>) -> Position {
        let bounds = match (self.offset, array) {
            (Offset::Exact(start), Some(_)) if self.field.is_none_or(|field| field.size.is_some()) => {
                Span::new(start, array)
            }
            _ => self.bounds(catalog),
        };
        let field = self.field.filter(|mark| catalog.field(mark.what).facts.aggregate);
        let holder = self.holder.filter(|mark| mark.size != Some(8)).map(|mark| Mark { inner: None, ..mark });
        let phase = if holder.is_some() { (gcd(self.phase.0, scale), self.phase.1) } else { (0, 0) };
        let field = field.map(|mark| Mark { inner: None, ..mark });
        Position { offset: Offset::Within(bounds), field, holder, phase }.reduced()
    }

    fn mark<T>(&self, what: T, size: Option<i64>) -> Mark<T> {
        let span = match self.offset {
            Offset::Exact(start) => Span::new(start, size),
            Offset::Within(span) => span,
        };
        Mark { what, span, size, inner: Some(0) }
    }

    /// A child field keeps its meaning when a container's method looks at it.
    fn held(mut self, holder: Mark<Holder>, phase: (i64, i64)) -> Position {
        let is_child = |mark: &Mark<Holder>| matches!(mark.what, Holder::Child(_) | Holder::Elements(_));
        if is_child(&holder) || !self.holder.as_ref().is_some_and(is_child) {
            (self.holder, self.phase) = (Some(holder), phase);
        }
        self
    }

    /// What a callee's position, relative to its parameter, is when the argument is at `self`.
    fn compose(self, catalog: &Catalog, callee: Position) -> Position {
        let place = |span: Span| match self.offset {
            Offset::Exact(by) if span != Span::ALL => span.shifted(by),
            _ => self.bounds(catalog),
        };
        let mut result = match callee.offset {
            Offset::Exact(by) => self.moved(by),
            Offset::Within(span) => Position { offset: Offset::Within(place(span)), ..self.indexed(catalog, 1, None) },
        };
        if let Some(field) = callee.field {
            result.field = Some(Mark { span: place(field.span), ..field });
        }
        match callee.holder {
            Some(holder) => result.held(Mark { span: place(holder.span), ..holder }, callee.phase),
            None => result,
        }
    }

    fn is_like(&self, other: &Position) -> bool {
        self.field.map(|mark| mark.what) == other.field.map(|mark| mark.what)
            && self.holder.map(|mark| mark.what) == other.holder.map(|mark| mark.what)
    }

    fn join(self, catalog: &Catalog, other: Position) -> Position {
        fn both<T: Copy>(a: Option<Mark<T>>, b: Option<Mark<T>>) -> Option<Mark<T>> {
            let (a, b) = (a?, b?);
            let span = if a.span == b.span { a.span } else { Span::ALL };
            Some(Mark { span, inner: a.inner.filter(|_| a.inner == b.inner), ..a })
        }
        if self == other {
            return self;
        }
        // Spans only ever grow to everything, so that loops converge.
        let bounds = Some(self.bounds(catalog)).filter(|&bounds| bounds == other.bounds(catalog)).unwrap_or(Span::ALL);
        Position {
            offset: if self.offset == other.offset { self.offset } else { Offset::Within(bounds) },
            field: both(self.field, other.field),
            holder: both(self.holder, other.holder),
            phase: (gcd(gcd(self.phase.0, other.phase.0), self.phase.1.wrapping_sub(other.phase.1)), self.phase.1),
        }
        .reduced()
    }

    fn blurred(self) -> Position {
        fn blur<T>(mark: Mark<T>) -> Mark<T> {
            Mark { span: Span::ALL, ..mark }
        }
        Position {
            offset: Offset::Within(Span::ALL),
            field: self.field.map(blur),
            holder: self.holder.map(blur),
            ..self
        }
    }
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

/// The places that one value may point to. A null pointer has none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Places(Vec<Place>);

impl Places {
    pub fn one(place: Place) -> Places {
        Places(vec![place])
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Place> {
        self.0.iter()
    }

    /// Adds a place, and says whether that changed anything.
    pub fn add(&mut self, catalog: &Catalog, mut place: Place) -> bool {
        // Past the limit, later places lose their hops, so that the set is finite and only grows.
        if self.0.len() >= limits::PLACES && !place.hops.is_empty() && !self.0.iter().any(|known| known.is_like(&place))
        {
            place = place.loosened(1);
        }
        let Some(known) = self.0.iter_mut().find(|known| known.is_like(&place)) else {
            self.0.push(place);
            return true;
        };
        let joined = known.join(catalog, &place);
        std::mem::replace(known, joined) != *known
    }

    pub fn add_all(&mut self, catalog: &Catalog, places: impl IntoIterator<Item = Place>) -> bool {
        places.into_iter().fold(false, |changed, place| self.add(catalog, place) | changed)
    }

    pub fn of(catalog: &Catalog, places: impl IntoIterator<Item = Place>) -> Places {
        let mut all = Places::default();
        all.add_all(catalog, places);
        all
    }
}

impl IntoIterator for Places {
    type Item = Place;
    type IntoIter = std::vec::IntoIter<Place>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
