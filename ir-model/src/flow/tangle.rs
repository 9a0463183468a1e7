//! Moves: stores that give a node or a buffer a new path.
//!
//! An access path names one object only while the tree keeps its shape. So a move writes both subtrees, and the
//! regions that it joins are *tangled*: in this function, a pointer into one may name anything in any of them.

use grafter_automata::{Mode, Span};

use super::Analysis;
use crate::catalog::Catalog;
use crate::effects::{Action, Cause, Datum, Size, Store, Transfer};
use crate::llvm::{Block, Opcode, SourcePoint, Value};
use crate::place::{Holder, Hop, Offset, Origin, Place, Position};
use crate::{OrderedSet, Set, cfg};

#[derive(Default)]
struct Tangle {
    /// Whole subtrees: each is an origin, with at most its first hop.
    regions: Vec<Place>,
    /// Where its new objects are put.
    homes: OrderedSet<Place>,
    /// Whether objects that already had a path move within it.
    mixed: bool,
    /// Whether callers could know one of those paths.
    moves_shared: bool,
    /// The first store into it of an address that is not known.
    unknown: Option<Value>,
    /// Whether it has nodes, and whether it has buffers of pointers to them.
    has_nodes: bool,
    has_elements: bool,
}

/// The tangled regions of one function.
#[derive(Default)]
pub struct Tangles {
    all: Vec<Tangle>,
    /// Whether a call may move nodes below a child.
    deep: bool,
    /// The instructions that move something.
    moves: Set<Value>,
    /// Those whose pointers are all found after the last such move, so that each has one name.
    settled: Set<Value>,
}

fn is_fresh(place: &Place) -> bool {
    matches!(place.origin, Origin::Fresh(_))
}

fn is_private(place: &Place) -> bool {
    matches!(place.origin, Origin::Fresh(_) | Origin::Local(_))
}

fn region(place: &Place) -> Place {
    let keep = usize::from(!is_fresh(place) && place.hops.first().is_some_and(|hop| !hop.repeated));
    Place { at: Position::ANYWHERE, ..place.loosened(keep).without_indices() }
}

fn first_slot(catalog: &Catalog, place: &Place) -> Span {
    place.hops.first().filter(|hop| !hop.repeated).map_or(Span::ALL, |hop| hop.slot(catalog))
}

fn meet(catalog: &Catalog, a: &Place, b: &Place) -> bool {
    a.origin == b.origin && first_slot(catalog, a).overlaps(first_slot(catalog, b))
}

fn has_same_path(catalog: &Catalog, a: &Place, b: &Place) -> bool {
    let same = |(a, b): (&Hop, &Hop)| {
        !a.repeated && !b.repeated && a.holder() == b.holder() && a.slot(catalog) == b.slot(catalog)
    };
    a.origin == b.origin && !a.below && !b.below && a.hops.len() == b.hops.len() && a.hops.iter().zip(&b.hops).all(same)
}

impl Tangles {
    fn of<'a>(&'a self, catalog: &'a Catalog, place: &'a Place) -> impl Iterator<Item = &'a Tangle> {
        self.all.iter().filter(move |tangle| tangle.regions.iter().any(|region| meet(catalog, region, place)))
    }

    /// The tangle of all of `places`, merging those that they are in.
    fn tie(&mut self, catalog: &Catalog, places: &[&Place]) -> &mut Tangle {
        let mut tied = Tangle { regions: places.iter().map(|place| region(place)).collect(), ..Tangle::default() };
        let touches = |a: &Tangle, b: &Tangle| a.regions.iter().any(|x| b.regions.iter().any(|y| meet(catalog, x, y)));
        while let Some(at) = self.all.iter().position(|other| touches(other, &tied)) {
            let other = self.all.remove(at);
            tied.regions.retain(|region| !other.regions.contains(region));
            tied.regions.extend(other.regions);
            tied.homes.extend(other.homes);
            tied.mixed |= other.mixed;
            tied.moves_shared |= other.moves_shared;
            tied.unknown = other.unknown.or(tied.unknown);
            tied.has_nodes |= other.has_nodes;
            tied.has_elements |= other.has_elements;
        }
        self.all.push(tied);
        let last = self.all.len() - 1;
        &mut self.all[last]
    }

    /// All that `place` may name at some time.
    pub fn names(&self, catalog: &Catalog, place: &Place) -> Vec<Place> {
        self.names_if(catalog, place, false)
    }

    /// The same for a place that this instruction touches, as other statements of the function's passes see it.
    pub fn names_in(&self, catalog: &Catalog, instruction: Value, place: &Place) -> Vec<Place> {
        self.names_if(catalog, place, self.settled.contains(&instruction) && !is_private(place))
    }

    fn names_if(&self, catalog: &Catalog, place: &Place, is_settled: bool) -> Vec<Place> {
        let there = |region: &Place| Place { at: place.loosened(0).at, ..region.clone() };
        let elements =
            place.hops.iter().take(2).filter(|hop| matches!(hop.holder(), Some(Holder::Elements(_)))).count();
        let is_deep = self.deep
            && (place.has_child_hop() && place.hops.len() > 1 + elements || place.hops.iter().any(|hop| hop.repeated));
        let mut names =
            vec![if is_deep { place.loosened(usize::from(!place.hops[0].repeated)) } else { place.clone() }];
        if place.is_direct() && !is_fresh(place) {
            return names;
        }
        for tangle in self.of(catalog, place) {
            if tangle.mixed && !is_settled {
                names.extend(tangle.regions.iter().map(there));
            } else if is_fresh(place) {
                names.extend(
                    tangle.homes.iter().chain(tangle.regions.iter().filter(|region| is_fresh(region))).map(there),
                );
            }
            if tangle.unknown.is_some() && !place.is_direct() {
                names.push(there(&Place::unknown()));
            }
        }
        names
    }

    /// Whether nodes that were in the tree may end up on other paths.
    pub fn reshape(&self) -> bool {
        self.deep || self.all.iter().any(|tangle| tangle.moves_shared)
    }
}

/// What a store is known to move.
struct Move {
    /// The path that the object gets.
    to: Place,
    values: Vec<Place>,
    of_nodes: bool,
    of_elements: bool,
}

impl Analysis<'_> {
    /// Whether a place is in a node itself.
    pub(super) fn is_in_node(&self, place: &Place) -> bool {
        let is_own = self.input.node.is_some_and(|node| place.origin == Origin::Parameter(node));
        place.hops.last().map_or(is_own, |hop| hop.leads_to_node(self.catalog))
    }

    fn may_hold_links(&self, place: &Place) -> bool {
        self.catalog.may_hold_links(place.at.span(self.catalog, Some(8)), place.at.field.map(|mark| mark.what))
    }

    fn as_move(&self, store: &Store) -> Option<Move> {
        let (catalog, target) = (self.catalog, &store.target);
        let is_bulk = store.transfer == Transfer::Bulk;
        let values = || match &store.value {
            source
                if is_bulk && source.at.holder.is_none() && self.is_in_node(source) && self.may_hold_links(source) =>
            {
                vec![source.loosened(usize::MAX)]
            }
            _ => self.stored(store),
        };
        if target.at.holder.is_some() && !self.is_tracked(target) {
            let hop = Hop { from: target.at, repeated: false, index: None };
            let (to, of_nodes) = (target.follow(catalog, hop), target.is_child_field());
            let is_link = target.is_held(catalog) != Some(false) && (of_nodes || store.transfer != Transfer::Piece);
            return is_link.then(|| Move {
                to,
                values: values(),
                of_nodes,
                of_elements: of_nodes && !hop.leads_to_node(catalog),
            });
        }
        // The store has no mark, as in a copy of a whole node, or into a buffer that has no owner yet.
        let tangled = |test: fn(&Tangle) -> bool| is_private(target) && self.flow.tangles.of(catalog, target).any(test);
        let copies_data = is_bulk
            && (store.value.is_in_storage() || store.value.at.field.is_some() && !self.may_hold_links(&store.value));
        let is_node = self.is_in_node(target)
            || tangled(|tangle| tangle.has_nodes)
            || is_private(target) && self.has_hops(target.origin);
        let is_link = tangled(|tangle| tangle.has_elements) && target.at.field.is_none()
            || is_node && !copies_data && self.may_hold_links(target);
        (is_link && store.transfer != Transfer::Piece).then(|| Move {
            to: target.loosened(usize::MAX),
            values: values(),
            of_nodes: true,
            of_elements: false,
        })
    }

    /// Whether the function follows an annotated pointer out of this local or allocation.
    fn has_hops(&self, origin: Origin) -> bool {
        let is_annotated = |hop: &Hop| !matches!(hop.holder(), Some(Holder::Container { .. }));
        let mut all = self.flow.effects.values().flat_map(|effects| effects.accesses.keys());
        all.any(|effect| {
            let is_visit = matches!(effect.action, Action::Visit(_));
            effect.place.origin == origin && effect.place.hops.first().map_or(is_visit, is_annotated)
        })
    }

    /// Whether the function can say which object a place names. A helper leaves its parameters to its callers.
    fn is_accounted_for(&self, place: &Place, of_nodes: bool) -> bool {
        match (place.origin, self.input.node) {
            (Origin::Unknown, _) => false,
            (Origin::Fresh(_) | Origin::Local(_) | Origin::Constant, _) | (Origin::Parameter(_), None) => true,
            (Origin::Parameter(index), Some(node)) => {
                !place.has_link() && (index == node && !place.is_direct() || !of_nodes)
            }
            (Origin::Global(_), _) => !of_nodes,
        }
    }

    pub(super) fn find_tangles(&mut self) {
        let stores: Vec<(Value, Store)> = self
            .flow
            .effects
            .iter()
            .flat_map(|(&at, effects)| effects.stores.iter().map(move |s| (at, s.clone())))
            .collect();
        // A store into new memory is a move only once that memory is known to join the tree.
        let mut pending = stores;
        loop {
            let count = pending.len();
            pending.retain(|(at, store)| self.as_move(store).map(|found| self.add_move(*at, found)).is_none());
            if pending.len() == count {
                break;
            }
        }
        for (at, store) in pending {
            let may_be_child_field = store.target.at.field.is_none() && store.target.hops.is_empty();
            if store.target.origin == Origin::Unknown
                && may_be_child_field
                && store.transfer == Transfer::Pointer
                && store.value.has_child_hop()
            {
                self.relinks(at);
            }
        }
        let joins_tree = |tangle: &&Tangle| tangle.has_nodes && tangle.regions.iter().any(|region| !is_private(region));
        let wild: Vec<_> =
            self.flow.tangles.all.iter().filter(joins_tree).filter_map(|tangle| tangle.unknown).collect();
        wild.into_iter().for_each(|at| self.relinks(at));
        self.find_reshaping_calls();
        if self.input.node.is_some() && self.flow.tangles.all.iter().any(|tangle| tangle.mixed) {
            self.find_settled();
        }
    }

    fn find_settled(&mut self) {
        let (function, moves) = (self.input.function, &self.flow.tangles.moves);
        let has_move = |block: Block| block.instructions().iter().any(|at| moves.contains(at));
        let reaching = cfg::reaching(function, cfg::normal_successors, has_move);
        let mut early = Set::default();
        for block in reaching.iter().copied() {
            let code = block.instructions();
            let leads_on = cfg::normal_successors(block).iter().any(|next| reaching.contains(next));
            let last = code.iter().rposition(|at| leads_on || moves.contains(at));
            early.extend(last.map_or(&[][..], |last| &code[..=last]).iter().copied());
        }
        // A local may keep a pointer from before a move.
        let is_fixed = |place: &Place| place.is_direct() && !is_private(place);
        let may_move = |value: &Value| self.flow.places(*value).is_some_and(|places| !places.iter().all(is_fixed));
        let is_settled = |&at: &Value| {
            let (mut sources, mut done) = (OrderedSet::from_iter([at]), 0);
            while let Some(&value) = sources.get_index(done) {
                if early.contains(&value) || value.is(Opcode::LLVMAlloca) {
                    return false;
                }
                sources.extend(value.operands().into_iter().filter(|part| part.is_instruction() && may_move(part)));
                done += 1;
            }
            true
        };
        self.flow.tangles.settled = self.flow.effects.keys().copied().filter(is_settled).collect();
    }

    fn relinks(&mut self, at: Value) {
        self.flow.effects[&at].block(Cause::Relinks, SourcePoint::of(at));
    }

    fn add_move(&mut self, at: Value, Move { to, values, of_nodes, of_elements }: Move) {
        let (catalog, site) = (self.catalog, SourcePoint::of(at));
        self.flow.tangles.moves.insert(at);
        let datum = if of_nodes { Datum::Typed(None) } else { Datum::Storage { is_flat: false } };
        for value in values.iter().filter(|value| value.origin != Origin::Constant) {
            let stays_in_buffer =
                has_same_path(catalog, &to, value) && to.hops.last().is_some_and(|hop| !is_slot_of_array(catalog, hop));
            if stays_in_buffer && (!of_nodes || of_elements) {
                continue;
            }
            let is_known = self.is_accounted_for(value, of_nodes);
            // A copy into a local moves nothing, unless the local joins the tree.
            for place in [&to, value].into_iter().filter(|_| is_known || !is_private(&to)) {
                let subtree = Place { at: Position::ANYWHERE, ..place.loosened(usize::MAX).without_indices() };
                self.flow.effects[&at].touch(subtree, Mode::Write, Size::Subtree, datum, site);
            }
            if !self.is_accounted_for(&to, of_nodes) {
                if of_nodes {
                    self.relinks(at);
                } else if is_fresh(value) {
                    self.flow.tangles.tie(catalog, &[value]).homes.insert(to.loosened(usize::MAX));
                } else if is_known {
                    self.flow.tangles.tie(catalog, &[value]).unknown.get_or_insert(at);
                }
                continue;
            }
            let places: &[&Place] = if is_known { &[&to, value] } else { &[&to] };
            let tangle = self.flow.tangles.tie(catalog, places);
            tangle.has_nodes |= of_nodes;
            tangle.has_elements |= of_elements;
            if !is_known {
                tangle.unknown.get_or_insert(at);
            } else if is_fresh(value) {
                tangle.homes.insert(to.loosened(usize::MAX).without_indices());
            } else if !stays_in_buffer && !is_copy_of_buffer(catalog, tangle, &to, value) {
                tangle.mixed = true;
                tangle.moves_shared |= !is_private(value);
            }
        }
    }

    fn find_reshaping_calls(&mut self) {
        let mut visits = Vec::new();
        for (&at, effects) in &self.flow.effects {
            for effect in effects.accesses.keys() {
                if matches!(effect.action, Action::Visit(id) if self.input.callees[id.index()].summary.hazards.reshapes)
                {
                    visits.push((at, effect.place.clone()));
                }
            }
        }
        for (at, receiver) in visits {
            match self.input.node {
                Some(node) if receiver.origin != Origin::Parameter(node) && !is_fresh(&receiver) => self.relinks(at),
                Some(_) if receiver.hops.first().is_none_or(|hop| hop.repeated) || is_fresh(&receiver) => {
                    self.flow.tangles.moves.insert(at);
                    let tangle = self.flow.tangles.tie(self.catalog, &[&receiver]);
                    tangle.mixed = true;
                    tangle.moves_shared |= !is_private(&receiver) || tangle.regions.iter().any(|own| !is_private(own));
                }
                _ => self.flow.tangles.deep = true,
            }
        }
    }
}

/// Whether a hop is one of several that other accesses can tell apart.
fn is_slot_of_array(catalog: &Catalog, hop: &Hop) -> bool {
    hop.leads_to_node(catalog)
        && matches!(hop.holder(), Some(Holder::Child(_)))
        && !matches!(hop.from.offset, Offset::Exact(_))
}

/// Whether a child pointer goes into a new buffer that replaces the one it came from, as when a vector grows.
fn is_copy_of_buffer(catalog: &Catalog, tangle: &Tangle, to: &Place, value: &Place) -> bool {
    let Some((last, rest)) = value.hops.split_last().filter(|_| is_fresh(to) && !value.below) else { return false };
    let buffer = Place { hops: rest.to_vec(), ..value.clone() };
    let is_home = |home: &Place| has_same_path(catalog, &Place { below: false, ..home.clone() }, &buffer);
    matches!(last.holder(), Some(Holder::Elements(_)))
        && !tangle.homes.is_empty()
        && tangle.homes.iter().filter(|home| !is_fresh(home)).all(is_home)
}
