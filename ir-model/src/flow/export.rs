//! Turns a function's effects into a summary in terms of its parameters.

use super::Analysis;
use crate::effects::{Effect, Effects, Store, Transfer};
use crate::llvm::{Opcode, Position, Value};
use crate::place::{Origin, Place};

/// A place as callers see it. All that the function allocates, its containers' buffers too, is one object to them.
fn exported(place: &Place) -> Option<Place> {
    let origin = match place.origin {
        Origin::Local(_) if place.is_direct() => return None,
        Origin::Local(_) | Origin::Fresh(_) => Origin::Fresh(None),
        other => other,
    };
    Some(Place { origin, ..place.clone() }.without_indices())
}

impl Analysis<'_> {
    pub(super) fn summary(&self) -> Effects {
        let (catalog, tangles) = (self.catalog, &self.flow.tangles);
        let mut all = Effects::default();
        for effects in self.flow.effects.values() {
            all.hazards.add(&effects.hazards);
            all.resources.extend(effects.resources.iter().map(|(resource, &site)| (resource.clone(), site)));
            for (effect, &site) in &effects.accesses {
                // Whoever reaches new memory has read a pointer to it, and so already follows the whole call.
                for place in tangles.names(catalog, &effect.place).into_iter().filter(|place| self.is_shared(place)) {
                    all.accesses
                        .entry(Effect { place: place.without_indices(), action: effect.action })
                        .or_insert(site);
                }
            }
            effects.stores.iter().for_each(|store| self.export_store(store, &mut all));
            all.captures.extend(effects.captures.iter().filter_map(|place| self.captured(place)));
        }
        // Others may know the memory that it returns.
        let is_known = |&object: &Value| !object.is(Opcode::LLVMAlloca);
        all.captures.extend(self.flow.escaped.iter().any(is_known).then(|| Place::new(Origin::Fresh(None))));
        let returns = self.input.function.blocks().into_iter().map(|block| block.terminator());
        for value in returns.filter(|last| last.is(Opcode::LLVMRet)).flat_map(|last| last.operands()) {
            let names = self.places(value).into_iter().flat_map(|place| match self.input.node {
                Some(_) => tangles.names(catalog, &place),
                None => vec![place],
            });
            all.result.add_all(catalog, names.filter_map(|place| exported(&place)));
        }
        // The callers of a helper see its stores themselves.
        all.hazards.reshapes = self.input.node.is_some() && tangles.reshape();
        all
    }

    /// Whether callers can see an access to this place.
    fn is_shared(&self, place: &Place) -> bool {
        match place.origin {
            Origin::Parameter(index) => {
                !place.is_direct()
                    || !self.input.function.has_attribute(Position::Parameter(index), "byval")
                    || self.input.node.is_some()
            }
            Origin::Global(_) | Origin::Unknown => true,
            Origin::Local(_) | Origin::Fresh(_) | Origin::Constant => false,
        }
    }

    fn captured(&self, place: &Place) -> Option<Place> {
        let is_node = self.input.node.is_some_and(|node| place.origin == Origin::Parameter(node));
        let is_own_object = place.hops.iter().all(|hop| hop.child_field().is_none());
        (matches!(place.origin, Origin::Parameter(_)) && is_own_object).then(|| {
            if is_node || !place.has_link() { Place::new(place.origin) } else { place.loosened(0).without_indices() }
        })
    }

    /// Whether a place is in the storage of a local, to which callers may also get a plain pointer.
    fn is_published(&self, place: &Place) -> bool {
        if !matches!(place.origin, Origin::Local(_)) {
            return false;
        }
        let names = self.flow.tangles.names(self.catalog, place);
        let is_same = |other: &Place| names.iter().any(|name| name.origin == other.origin);
        let leaks = |store: &Store| {
            is_same(&store.value)
                && store.transfer == Transfer::Pointer
                && store.target.at.holder.is_none()
                && !matches!(store.target.origin, Origin::Local(_))
        };
        self.flow.effects.values().any(|all| all.stores.iter().any(leaks) || all.captures.iter().any(is_same))
    }

    fn export_store(&self, store: &Store, summary: &mut Effects) {
        let is_hidden = matches!(store.target.origin, Origin::Local(local) if !self.flow.escaped.contains(&local))
            && self.is_tracked(&store.target);
        if is_hidden {
            return;
        }
        // Callers cannot look into this function's locals.
        let (values, transfer) = match store.transfer {
            Transfer::Bulk if self.is_tracked(&store.value) => (self.stored(store), Transfer::Pointer),
            transfer => (vec![store.value.clone()], transfer),
        };
        if transfer == Transfer::Pointer {
            summary.captures.extend(values.iter().filter_map(|value| self.captured(value)));
        }
        let target = &store.target;
        let is_data_field = target.at.holder.is_none()
            && target.at.field.is_some_and(|mark| !self.catalog.field(mark.what).facts.aggregate);
        let matters_to_callers = match (target.origin, self.input.node) {
            _ if is_data_field => false,
            // A traversal accounts for the moves in its own subtree.
            (Origin::Parameter(index), Some(node)) => {
                index != node && (target.at.holder.is_some() || !target.is_in_storage())
            }
            (Origin::Parameter(_), None) => true,
            (Origin::Fresh(_), None) => transfer != Transfer::Piece,
            (Origin::Local(_), None) => target.at.holder.is_some() && transfer != Transfer::Piece,
            (Origin::Global(_) | Origin::Unknown, None) => target.at.holder.is_some(),
            _ => false,
        };
        if !matters_to_callers {
            return;
        }
        let target = exported(target).unwrap_or_else(|| Place { origin: Origin::Fresh(None), ..target.clone() });
        let seen = |value: &Place| exported(value).filter(|_| !self.is_published(value)).unwrap_or_else(Place::unknown);
        for value in values.iter().map(seen) {
            summary.stores.insert(Store { target: target.clone(), value, transfer });
        }
    }
}
