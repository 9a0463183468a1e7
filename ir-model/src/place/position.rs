//! Where a pointer is in its object, and the fields and holders that it is known to be in.

use crate::catalog::{Catalog, FieldId};
use crate::description::ContainerKind;
use grafter_automata::Span;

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
    pub(super) phase: (i64, i64),
}

impl<T> Mark<T> {
    pub(super) fn moved(self, by: i64) -> Option<Self> {
        let inner = self.inner.and_then(|inner| inner.checked_add(by));
        let leaves = inner.is_some_and(|inner| inner < 0 || self.size.is_some_and(|size| inner > size));
        (!leaves).then_some(Mark { inner, ..self })
    }

    pub(super) fn holds(&self, size: Option<i64>) -> bool {
        !matches!((self.inner, size, self.size), (Some(inner), Some(size), Some(whole)) if inner + size > whole)
    }
}

pub fn gcd(a: i64, b: i64) -> i64 {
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

    pub(super) fn moved(self, by: i64) -> Position {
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
    pub(super) fn indexed(self, catalog: &Catalog, scale: i64, array: Option<i64>) -> Position {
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

    pub(super) fn mark<T>(&self, what: T, size: Option<i64>) -> Mark<T> {
        let span = match self.offset {
            Offset::Exact(start) => Span::new(start, size),
            Offset::Within(span) => span,
        };
        Mark { what, span, size, inner: Some(0) }
    }

    /// A child field keeps its meaning when a container's method looks at it.
    pub(super) fn held(mut self, holder: Mark<Holder>, phase: (i64, i64)) -> Position {
        let is_child = |mark: &Mark<Holder>| matches!(mark.what, Holder::Child(_) | Holder::Elements(_));
        if is_child(&holder) || !self.holder.as_ref().is_some_and(is_child) {
            (self.holder, self.phase) = (Some(holder), phase);
        }
        self
    }

    /// What a callee's position, relative to its parameter, is when the argument is at `self`.
    pub(super) fn compose(self, catalog: &Catalog, callee: Position) -> Position {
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

    pub(super) fn is_like(&self, other: &Position) -> bool {
        self.field.map(|mark| mark.what) == other.field.map(|mark| mark.what)
            && self.holder.map(|mark| mark.what) == other.holder.map(|mark| mark.what)
    }

    pub(super) fn join(self, catalog: &Catalog, other: Position) -> Position {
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

    pub(super) fn blurred(self) -> Position {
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
