//! The effects of loads and stores, and the addresses that locals hold.

use super::Analysis;
use crate::description::ContainerKind;
use crate::effects::{Action, Datum, Effect, Effects, Size, Store, Transfer};
use crate::llvm::{SourcePoint, Value};
use crate::normalise::Note;
use crate::place::{Holder, Hop, Origin, Place, Places};
use crate::{Set, dispatch};
use grafter_automata::Mode;

impl Analysis<'_> {
    pub(super) fn load(&self, load: Value, effects: &mut Effects) {
        let (address, size, site) = (load.operand(0), self.size_of(load), SourcePoint::of(load));
        let slots = self.places(address);
        for slot in slots.iter() {
            effects.touch(slot.clone(), Mode::Read, size, self.datum_of(load, address, size), site);
        }
        if self.vptr_loads.contains(&load) || type_name(load).is_some_and(|name| name == "vtable pointer") {
            effects.result = Places::one(Place::new(Origin::Constant));
        } else if Note::StorageLink.is_on(load) && slots.iter().all(Place::is_in_storage) {
            effects.result = slots;
        } else if Self::is_number(load, load) {
            effects.result = Places::one(Place::unknown());
        } else if load.ty().may_hold_address() {
            let values =
                slots.iter().flat_map(|slot| self.loaded(&slot.spread(self.catalog, size.bytes()), Some(address)));
            effects.result = Places::of(self.catalog, values);
        }
    }

    pub(super) fn store(&self, store: Value, effects: &mut Effects) {
        let (value, site) = (store.operand(0), SourcePoint::of(store));
        let size = self.size_of(value);
        let is_number = Self::is_number(store, value);
        for target in self.places(store.operand(1)) {
            let typed = self.datum_of(store, store.operand(1), size);
            match self.flow.counters.get(&store) {
                Some(counter) => effects.touch(target.clone(), Mode::Add(counter.size), size, typed, site),
                // An object that changes its class changes what all its bytes mean.
                None if dispatch::stored_vtable(store).is_some() => {
                    effects.touch(target.clone(), Mode::Write, Size::Object, Datum::Class, site);
                }
                None => effects.touch(target.clone(), Mode::Write, size, typed, site),
            }
            if is_number {
                effects.captures.extend(self.places(value));
            } else if value.ty().may_hold_address() {
                let target = target.spread(self.catalog, size.bytes());
                let stores = self.places(value).into_iter();
                effects.stores.extend(stores.map(|value| Store {
                    target: target.clone(),
                    value,
                    transfer: Transfer::Pointer,
                }));
            } else if !value.is_constant() && value.ty().int_width().is_some() {
                let target = target.spread(self.catalog, size.bytes());
                effects.stores.insert(Store { target, value: Place::unknown(), transfer: Transfer::Piece });
            }
        }
    }

    /// Where the pointer that is stored at `slot` points. `address` is the value that names the slot.
    pub(super) fn loaded(&self, slot: &Place, address: Option<Value>) -> Vec<Place> {
        let catalog = self.catalog;
        let follow = |from| slot.follow(catalog, Hop { from, repeated: false, index: address });
        match (slot.origin, slot.is_held(catalog)) {
            (Origin::Constant, _) => vec![Place::new(Origin::Constant)],
            (Origin::Local(local), _) if self.is_tracked(slot) => {
                let span = slot.at.span(catalog, Some(8));
                let stored = self.flow.contents.get(&local).into_iter().flatten().filter(|(at, _)| at.overlaps(span));
                let unseen = self.flow.escaped.contains(&local).then(Place::unknown);
                stored.flat_map(|(_, places)| places.clone()).chain(unseen).collect()
            }
            (_, Some(true)) => vec![follow(slot.at)],
            (_, None) => vec![follow(slot.at), Place::unknown()],
            (Origin::Parameter(index), Some(false)) if Some(index) != self.input.node && slot.at.holder.is_none() => {
                // A data field of a node is a cross-link in every caller.
                vec![if slot.at.field.is_some() { Place::unknown() } else { follow(slot.at) }]
            }
            _ => vec![Place::unknown()],
        }
    }

    /// Whether `slot` is in a local whose contents are followed. A `unique_ptr` there is just a pointer.
    pub(super) fn is_tracked(&self, slot: &Place) -> bool {
        matches!(slot.origin, Origin::Local(_))
            && slot.is_direct()
            && slot.at.holder.is_none_or(|mark| mark.what == Holder::Container(Some(ContainerKind::UniquePtr)))
    }

    /// The addresses that a store may put into memory.
    pub(super) fn stored(&self, store: &Store) -> Vec<Place> {
        match store.transfer {
            Transfer::Bulk => self.loaded(&store.value, None),
            Transfer::Pointer | Transfer::Piece => vec![store.value.clone()],
        }
    }

    pub(super) fn remember(&mut self, store: &Store) {
        let Origin::Local(local) = store.target.origin else { return };
        if !store.target.hops.is_empty() {
            return;
        }
        let (span, values) = (store.target.at.span(self.catalog, Some(8)), self.stored(store));
        let contents = self.flow.contents.entry(local).or_default();
        let at = contents.iter().position(|(known, _)| *known == span).unwrap_or_else(|| {
            contents.push((span, Places::default()));
            contents.len() - 1
        });
        self.changed |= contents[at].1.add_all(self.catalog, values.into_iter().map(Place::without_indices));
    }

    /// Friends such as a map's `operator==`, and optimised code, load a container's pointers without calling its
    /// methods. What they find counts as unknown, so unknown pointers may lead to its storage.
    pub(super) fn expose_containers(&mut self) {
        let (mut containers, mut reads) = (Set::default(), Set::default());
        for Effect { place, action } in self.flow.effects.values().flat_map(|effects| effects.accesses.keys()) {
            let (Origin::Local(object) | Origin::Fresh(Some(object))) = place.origin else { continue };
            let hops = place.hops.iter().map(|hop| hop.from).chain([place.at]).enumerate();
            let marks = hops.filter_map(|(depth, position)| Some((depth, position.holder?)));
            for (depth, mark) in marks {
                let Holder::Container(Some(kind)) = mark.what else { continue };
                let is_followed =
                    kind == ContainerKind::UniquePtr && depth == 0 && place.origin == Origin::Local(object);
                containers.extend((!is_followed).then_some((object, depth, mark.span)));
            }
            if let Action::Touch { mode: Mode::Read, size: Size::Bytes(size @ 8..), .. } = *action
                && place.at.holder.is_none()
            {
                reads.insert((object, place.hops.len(), place.at.span(self.catalog, Some(size))));
            }
        }
        for (object, depth, span) in reads {
            if containers.iter().any(|own| (own.0, own.1) == (object, depth) && own.2.overlaps(span)) {
                self.changed |= self.flow.escaped.insert(object);
            }
        }
    }

    fn size_of(&self, value: Value) -> Size {
        self.catalog.module.store_size(value.ty()).map_or(Size::Unknown, Size::Bytes)
    }

    /// Whether the type information of an access says that it is of a number.
    fn is_number(access: Value, value: Value) -> bool {
        !value.ty().is_pointer()
            && type_name(access)
                .is_some_and(|name| name != "omnipotent char" && !name.contains(' ') || name == "long long")
    }

    fn datum_of(&self, access: Value, address: Value, size: Size) -> Datum {
        match Datum::at(self.catalog, address, size, access.metadata("tbaa")) {
            Datum::Typed(None) if Note::BitField.is_on(access) => Datum::BitField,
            datum => datum,
        }
    }
}

/// The name of the type that `!tbaa` gives an access.
fn type_name(access: Value) -> Option<String> {
    let ty = (*access.metadata("tbaa")?.metadata_operands().get(1)?)?;
    ty.metadata_operands().into_iter().flatten().find_map(Value::metadata_text)
}
