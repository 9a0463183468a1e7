//! What the contexts that are handed to traversals point to.

use super::Analysis;
use crate::effects::{Action, Effect};
use crate::library::Library;
use crate::llvm::{self, Value};
use crate::lower::{Root, View};
use crate::place::{Origin, Place, Position};
use crate::program::Resolved;
use crate::{OrderedSet, Set};

impl Analysis<'_> {
    pub(super) fn find_links(&mut self) {
        for (&call, resolved) in self.input.calls {
            let Resolved::Callee(id) = resolved else { continue };
            let callee = &self.input.callees[id.index()];
            if !callee.is_traversal || !self.flow.effects.contains_key(&call) {
                continue;
            }
            let places = callee.summary.accesses.keys().map(|effect| &effect.place);
            let formals: OrderedSet<_> = places.filter(|place| !place.has_child_hop()).flat_map(on_the_way).collect();
            for formal in formals {
                let Origin::Parameter(argument) = formal.origin else { continue };
                let actual = self.actual_places(call, &formal);
                match (View { catalog: self.catalog, node: callee.node }).root(&formal) {
                    Some(Root::Link(_, offset)) => {
                        let links = self.flow.links.entry(call).or_default();
                        links.entry((argument, offset)).or_default().add_all(self.catalog, actual);
                    }
                    // A result holds nothing until the call has made it.
                    Some(Root::Parameter(_)) if !call.has_attribute(llvm::Position::Parameter(argument), "sret") => {
                        let own = self.places(call.operand(argument));
                        let others =
                            actual.into_iter().filter(|place| own.iter().all(|own| own.origin != place.origin));
                        self.flow.held.entry((call, argument)).or_default().add_all(self.catalog, others);
                    }
                    _ => {}
                }
            }
        }
    }

    pub(super) fn find_pools(&mut self) {
        let is_in_node =
            |Effect { place, action }: &&Effect| match place.hops.iter().find(|hop| hop.child_field().is_some()) {
                _ if place.has_link() => false,
                Some(hop) => hop.from.field.is_some(),
                None => !place.below && (place.at.field.is_some() || matches!(action, Action::Visit(_))),
            };
        let all = self.flow.effects.values().flat_map(|effects| effects.accesses.keys());
        self.flow.pools = all.filter(is_in_node).map(|effect| effect.place.origin).collect();
    }

    pub(super) fn find_shared_storage(&mut self) {
        let allocates = |resolved: &Resolved| matches!(resolved, Resolved::Library(Library::Allocate { .. }));
        let mut plain: Set<Value> =
            self.input.calls.iter().filter(|call| allocates(call.1)).map(|call| *call.0).collect();
        let mut given_away = Set::default();
        for effects in self.flow.effects.values() {
            let is_private = |target: &Place| {
                self.is_tracked(target)
                    && matches!(target.origin, Origin::Local(local) if !self.flow.escaped.contains(&local))
            };
            let stores = effects.stores.iter().filter(|store| !is_private(&store.target));
            let shared: Vec<_> = stores.flat_map(|store| self.stored(store)).collect();
            given_away.extend(shared.iter().filter(|place| place.is_in_storage()).map(|place| place.origin));
            let as_nodes = effects.accesses.keys().filter(|effect| {
                matches!(effect.action, Action::Visit(_))
                    || effect.place.at.field.is_some()
                    || !effect.place.is_direct()
            });
            for place in shared.iter().chain(&effects.captures).chain(as_nodes.map(|effect| &effect.place)) {
                if let Origin::Fresh(Some(block)) = place.origin {
                    plain.remove(&block);
                }
            }
            // A traversal that keeps an argument may keep what that owns.
            given_away.extend(effects.captures.iter().map(|place| place.origin));
        }
        (self.flow.plain_blocks, self.flow.given_away) = (plain, given_away);
    }
}

/// The objects that each hop of a place leads to.
fn on_the_way(place: &Place) -> impl Iterator<Item = Place> {
    (1..=place.hops.len()).map(|count| Place {
        origin: place.origin,
        hops: place.hops[..count].to_vec(),
        below: false,
        at: Position::ANYWHERE,
    })
}
