//! What the contexts that are handed to traversals point to.

use super::Analysis;
use crate::effects::Action;
use crate::library::Library;
use crate::llvm::Value;
use crate::lower::{Root, View};
use crate::place::{Origin, Place, Places, Position};
use crate::program::Resolved;
use crate::{OrderedMap, Set};

impl Analysis<'_> {
    pub(super) fn find_links(&mut self) {
        for (&call, resolved) in self.input.calls.iter().filter(|(call, _)| self.flow.effects.contains_key(*call)) {
            let Resolved::Callee(id) = resolved else { continue };
            let callee = &self.input.callees[id.index()];
            let (view, mut links) = (View { catalog: self.catalog, node: callee.node }, OrderedMap::default());
            for effect in callee.summary.accesses.keys().filter(|_| callee.is_traversal) {
                if let Some(Root::Link(argument, offset)) = view.root(&effect.place) {
                    let (origin, hops) = (effect.place.origin, effect.place.hops[..1].to_vec());
                    let formal = Place { origin, hops, below: false, at: Position::ANYWHERE };
                    let places: &mut Places = links.entry((argument, offset)).or_default();
                    places.add_all(self.catalog, self.actual_places(call, &formal));
                }
            }
            self.flow.links.insert(call, links);
        }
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
