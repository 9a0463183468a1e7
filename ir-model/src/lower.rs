//! Turns places into the access paths of the automaton.

use grafter_automata::{Access, Automaton, End, Extent, Index, Mode, Path, Span, StateId, Step};

use crate::catalog::{Catalog, FieldId};
use crate::description::ContainerKind;
use crate::effects::{Action, Datum, Effect, Resource, Site, Size};
use crate::llvm::Value;
use crate::place::{Holder, Offset, Origin, Place};
use crate::program::CalleeId;
use crate::tags::{Kind, Tag, Tags};
use crate::{Map, OrderedSet};

/// Where an access path starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// The node of the traversal.
    Node,
    /// What another parameter points to.
    Parameter(usize),
    /// What the pointer at this offset from a parameter points to, at any time.
    Link(usize, i64),
    /// A global variable.
    Global(Value),
    /// A local variable, or what one call of an allocator returns.
    Local(Value),
    /// Some node of some tree.
    Tree,
    /// Any object.
    Unknown,
    /// A program-wide resource.
    Resource(usize),
    /// Every resource. Code between top-level calls may touch the declared ones, but not the library's.
    Resources {
        /// Whether the library's are included.
        library: bool,
    },
}

/// One access path of a statement.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// Where it starts.
    pub root: Root,
    /// The path. Its indices are variables of the statement's body.
    pub path: Path,
    /// For a load or store, the variable that holds its address, and its size.
    pub address: Option<(Index, i64)>,
    /// The state that accepts the path.
    pub state: StateId,
    /// Where it is written, for an access whose own site is 0.
    pub site: u32,
}

impl Term {
    /// Whether it may write.
    pub fn writes(&self) -> bool {
        !matches!(self.path.end, End::Access(Access { mode: Mode::Read, .. }))
    }
}

/// All that a statement may touch.
#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// Its access paths.
    pub terms: Vec<Term>,
    /// Whether any of them writes.
    pub writes: bool,
}

impl Footprint {
    pub(crate) fn add(&mut self, term: Term) {
        if !self.terms.iter().rev().take(16).any(|known| Term { site: term.site, ..known.clone() } == term) {
            self.writes |= term.writes();
            self.terms.push(term);
        }
    }
}

/// What a pointer argument of a traversal call may point to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pointee {
    /// The object, or the one that owns it.
    pub root: Root,
    /// The bytes of the root through which the callee's accesses go.
    pub span: Span,
    /// Whether it may lie in a child of the root, or beside it in an array of nodes.
    pub below: bool,
}

/// The automaton of a module, and what its tags and sites stand for.
#[derive(Default)]
pub struct Accesses {
    pub automaton: Automaton,
    pub tags: Tags,
    /// Site 0 is none.
    pub sites: OrderedSet<(Site, Option<FieldId>)>,
    pub resources: OrderedSet<Resource>,
    /// The state of each call, by the receiver's offset in its object.
    pub calls: Map<(CalleeId, i64), StateId>,
    /// Those whose paths are still to be added.
    pub unfilled: Vec<(CalleeId, i64)>,
}

/// How one function's places are read.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub catalog: &'a Catalog,
    /// The node parameter, if what lies below it is known to be a tree.
    pub node: Option<usize>,
}

impl View<'_> {
    pub fn root(&self, place: &Place) -> Option<Root> {
        Some(match place.origin {
            Origin::Constant => return None,
            _ if place.has_link() => link_root(place).unwrap_or(Root::Unknown),
            Origin::Parameter(index) if Some(index) == self.node => Root::Node,
            Origin::Parameter(index) => Root::Parameter(index),
            Origin::Global(global) => Root::Global(global),
            Origin::Local(object) | Origin::Fresh(Some(object)) => Root::Local(object),
            Origin::Fresh(None) | Origin::Unknown => Root::Unknown,
        })
    }

    /// Whether arithmetic may have taken a pointer from one node to another.
    pub fn strays(&self, place: &Place) -> bool {
        let is_node = |hops: &[crate::place::Hop]| {
            let is_in_buffer =
                |hop: &crate::place::Hop| hop.is_by_value(self.catalog) && !hop.is_embedded(self.catalog);
            hops.last().is_none_or(|hop| hop.leads_to_node(self.catalog) && !is_in_buffer(hop))
        };
        let is_lost = |offset| offset == Offset::Within(Span::ALL);
        (0..place.hops.len()).any(|at| is_node(&place.hops[..at]) && is_lost(place.hops[at].from.offset))
            || !place.below && is_node(&place.hops) && is_lost(place.at.offset)
    }

    fn tag(&self, place: &Place, size: Size, datum: Datum) -> Tag {
        let field = match size {
            Size::Subtree => None,
            Size::Object => place.at.field.map(|mark| mark.what),
            _ => place.at.field_of(self.catalog, size.bytes()),
        };
        let storage = place.hops.iter().rev().find_map(|hop| match hop.holder()? {
            Holder::Owned => Some(Some(Kind::Owned)),
            Holder::Container(Some(ContainerKind::String)) => Some(Some(Kind::Text)),
            Holder::Container(_) => Some(Some(Kind::Buffer)),
            _ => Some(None),
        });
        let storage = storage.flatten().filter(|_| place.is_in_storage());
        let is_in_elements = place.at.holder.is_some_and(|mark| matches!(mark.what, Holder::Elements(_)));
        let kind = match (datum, field, storage) {
            (_, Some(_), Some(_)) => Kind::Any,
            (_, None, Some(kind)) => kind,
            (Datum::Storage { .. }, ..) => Kind::Buffer,
            (_, Some(field), None) => Kind::Field(field),
            (Datum::Container { .. }, ..) => Kind::Container,
            (Datum::BitField, ..) => Kind::BitField,
            (Datum::DataFields, ..) => Kind::DataFields,
            // A short string keeps its text inside itself.
            (Datum::Member(_, record), ..) if place.at.holder.is_none() => Kind::Member(record),
            _ if is_in_elements && size != Size::Subtree => Kind::Elements,
            _ => Kind::Any,
        };
        // A host may hold a pointer into storage while code out of sight gives that to another field.
        let owned = place.hops.iter().rev().take_while(|hop| matches!(hop.holder(), Some(Holder::Container(_))));
        let owner = owned.last().and_then(|hop| hop.from.field).map(|mark| mark.what);
        let owner = owner.filter(|_| self.node.is_some() && matches!(kind, Kind::Buffer | Kind::Text));
        let is_flat = matches!(datum, Datum::Container { is_flat: true } | Datum::Storage { is_flat: true });
        let start = place.at.field.filter(|_| field.is_some()).and_then(|mark| mark.inner);
        let inner = start.zip(size.bytes()).map(|(start, size)| Span::new(start, Some(size)));
        Tag {
            kind,
            ty: if let Datum::Typed(ty) | Datum::Member(ty, _) = datum { ty } else { None },
            inner,
            owner,
            is_flat,
        }
    }

    fn extent(&self, place: &Place, size: Size) -> Extent {
        match size {
            _ if place.below => Extent::Subtree,
            Size::Subtree => Extent::Subtree,
            Size::Object => Extent::Bytes(place.at.field.map_or(Span::ALL, |mark| mark.span)),
            _ => Extent::Bytes(place.at.span(self.catalog, size.bytes())),
        }
    }

    /// The bytes of the root through which an access goes.
    pub fn first_span(&self, effect: &Effect) -> Span {
        match (effect.place.hops.first(), effect.action) {
            (Some(hop), _) if !hop.repeated => hop.slot(self.catalog),
            (None, Action::Touch { size, .. }) => match self.extent(&effect.place, size) {
                Extent::Bytes(span) => span,
                Extent::Subtree => Span::ALL,
            },
            _ => Span::ALL,
        }
    }
}

/// The root of a place in what a context points to, or in the storage of that.
fn link_root(place: &Place) -> Option<Root> {
    let (Origin::Parameter(index), [link, rest @ ..]) = (place.origin, &place.hops[..]) else { return None };
    let Offset::Exact(offset) = link.from.offset else { return None };
    let is_storage = |hop: &crate::place::Hop| matches!(hop.holder(), Some(Holder::Container { .. }));
    (link.holder().is_none() && rest.iter().all(is_storage) && !(place.below && rest.is_empty()))
        .then_some(Root::Link(index, offset))
}

impl Accesses {
    pub fn site(&mut self, site: Site, field: Option<FieldId>) -> u32 {
        self.sites.insert_full((site, field)).0 as u32 + 1
    }

    pub fn effect_site(&mut self, effect: &Effect, site: Site) -> u32 {
        let owner = effect.place.hops.iter().rev().find_map(|hop| hop.child_field().or(hop.from.field.map(|m| m.what)));
        self.site(site, effect.place.at.field.map(|mark| mark.what).or(owner))
    }

    pub fn call_state(&mut self, callee: CalleeId, offset: i64) -> StateId {
        *self.calls.entry((callee, offset)).or_insert_with(|| {
            self.unfilled.push((callee, offset));
            self.automaton.add_state()
        })
    }

    pub fn whole(&mut self, mode: Mode, kind: Kind) -> Path {
        let tag = self.tags.id(Tag::of(kind));
        Path { steps: Vec::new(), end: End::Access(Access { extent: Extent::Bytes(Span::ALL), mode, tag, site: 0 }) }
    }

    /// The paths of one effect, with the roots that each may start at. Their accesses have this `site`.
    pub fn paths(
        &mut self,
        view: View,
        effect: &Effect,
        site: u32,
        index: impl Fn(Value) -> Option<Index>,
    ) -> Vec<(Root, Path)> {
        let (catalog, place) = (view.catalog, &effect.place);
        let root = match (view.root(place), effect.action) {
            (None, _) => return Vec::new(),
            (Some(Root::Link(..)), Action::Visit(_)) => Root::Unknown,
            // The pointer may move within its object, so offsets from it say nothing.
            (Some(root @ Root::Link(..)), Action::Touch { mode, size, datum }) => {
                let access =
                    Access { extent: Extent::Subtree, mode, tag: self.tags.id(view.tag(place, size, datum)), site };
                return vec![(root, Path { steps: Vec::new(), end: End::Access(access) })];
            }
            (Some(root), _) => root,
        };
        let step = |hop: &crate::place::Hop| Step {
            slot: hop.slot(catalog),
            repeated: hop.repeated,
            index: hop.index.filter(|_| hop.leads_to_node(catalog)).and_then(&index),
        };
        let steps: Vec<_> = place.hops.iter().map(step).collect();
        let mut ends = vec![match (effect.action, place.at.offset) {
            (Action::Visit(callee), Offset::Exact(offset)) if !place.below && offset.abs() < 1 << 16 => {
                End::Call(self.call_state(callee, offset))
            }
            (Action::Visit(callee), _) => End::CallBelow(self.call_state(callee, 0)),
            (Action::Touch { mode, size, datum }, _) => {
                let tag = self.tags.id(view.tag(place, size, datum));
                End::Access(Access { extent: view.extent(place, size), mode, tag, site })
            }
        }];
        // A copy of a whole node covers the children that lie inside it, and a block copy several elements.
        if let (Action::Touch { size, .. }, End::Access(access)) = (effect.action, ends[0])
            && place.at.field.is_none()
            && size.bytes().is_none_or(|size| size > 8)
        {
            if catalog.has_embedded_nodes() && !place.is_in_storage() {
                ends.push(End::Access(Access { extent: Extent::Subtree, ..access }));
            }
            if place.element_size(catalog).is_some_and(|element| size.bytes().is_none_or(|size| size > element)) {
                let steps = steps.iter().map(|&step| Step { index: None, ..step }).collect();
                return vec![(root, Path { steps, end: End::Access(Access { extent: Extent::Subtree, ..access }) })];
            }
        }
        let mut paths: Vec<_> = ends.iter().map(|&end| (root, Path { steps: steps.clone(), end })).collect();
        // Only what lies below a traversal's own node is promised to be a tree.
        let leaves_root =
            place.has_child_hop() || matches!(effect.action, Action::Visit(_)) || place.below && !place.is_in_storage();
        let is_new = matches!(place.origin, Origin::Fresh(_));
        if if root == Root::Node { view.strays(place) } else { leaves_root && !is_new && root != Root::Unknown } {
            paths.push((Root::Tree, paths[0].1.clone()));
        } else if root == Root::Unknown && (place.has_child_hop() || matches!(effect.action, Action::Visit(_))) {
            paths.iter_mut().for_each(|(root, _)| *root = Root::Tree);
        }
        paths
    }

    pub fn term(&mut self, root: Root, path: Path, site: u32) -> Term {
        let steps = path.steps.iter().map(|&step| Step { index: None, ..step }).collect();
        Term { root, state: self.automaton.state_for(&Path { steps, end: path.end }), path, address: None, site }
    }

    pub fn resource_term(&mut self, resource: &Resource, mode: Mode, site: Site) -> Term {
        let root = match resource {
            Resource::Anything => Root::Resources { library: true },
            _ => Root::Resource(self.resources.insert_full(resource.clone()).0),
        };
        let (path, site) = (self.whole(mode, Kind::Any), self.site(site, None));
        self.term(root, path, site)
    }
}
