//! The effects of the methods of standard containers.

use super::Call;
use crate::catalog::this_index;
use crate::description;
use crate::effects::{Datum, Size, Transfer};
use crate::library::Handover;
use crate::llvm::Position;
use crate::normalise::Marker;
use crate::place::Places;
use grafter_automata::Mode;

/// The size of the smallest string or vector. A smaller argument of a method owns nothing.
const SMALLEST_OWNER: i64 = 24;

impl Call<'_> {
    pub(super) fn container(&mut self, writes: bool, writes_arguments: bool, size: i64) {
        let (catalog, this) = (self.analysis.catalog, this_index(self.call));
        let mode = |writes| if writes { Mode::Write } else { Mode::Read };
        let (marker, is_flat) = (self.container_marker(size), self.is_flat());
        let objects: Vec<_> = self.places(this).iter().map(|place| place.marked(catalog, marker, self.call)).collect();
        for object in &objects {
            self.effects.touch(
                object.clone(),
                mode(writes),
                Size::Bytes(size),
                Datum::Container { is_flat },
                self.site,
            );
            self.effects.touch(
                object.storage(catalog),
                mode(writes),
                Size::Subtree,
                Datum::Storage { is_flat },
                self.site,
            );
        }
        // On some targets an iterator travels as an integer, which unlike a number is not `noundef`.
        let is_address = |&argument: &usize| {
            let ty = self.arguments[argument].ty();
            argument != this && (ty.is_pointer() || ty.may_hold_address() && !self.has(argument, "noundef"))
        };
        for argument in (0..self.arguments.len()).filter(is_address).collect::<Vec<_>>() {
            let is_result = self.has(argument, "sret");
            let length = self.call.int_attribute(Position::Parameter(argument), "dereferenceable");
            if let Some(length) = length.filter(|&length| length < SMALLEST_OWNER && length != size && !is_result) {
                self.touch(argument, mode(writes_arguments), Size::Bytes(length));
                continue;
            }
            let is_container = length == Some(size);
            for place in self.places(argument) {
                let datum = if is_container { Datum::Container { is_flat } } else { Datum::Typed(None) };
                self.touch_with_storage(place, mode(is_result || writes_arguments), datum);
            }
            if is_result {
                self.overwrite(argument, Size::Object, Transfer::Piece);
            }
        }
        let storage: Vec<_> = objects.iter().map(|object| object.storage(catalog)).collect();
        let may_be_itself = self.call.int_attribute(Position::Result, "dereferenceable") == Some(size);
        self.effects.result =
            Places::of(catalog, storage.into_iter().chain(objects.into_iter().filter(|_| may_be_itself)));
        self.effects.hazards.unwinds = writes || this == 1;
    }

    pub(super) fn hand_over(&mut self, handover: Handover, size: i64) {
        let (catalog, this) = (self.analysis.catalog, this_index(self.call));
        let ways: &[[usize; 2]] = match handover {
            Handover::None => &[],
            // A range of plain pointers is only copied.
            _ if !self.has(this + 1, "dereferenceable") => &[],
            Handover::Taken => &[[this, this + 1]],
            Handover::Swapped => &[[this, this + 1], [this + 1, this]],
        };
        let marker = self.container_marker(size);
        for way in ways {
            let [to, from] = way.map(|argument| {
                Places::of(catalog, self.places(argument).iter().map(|place| place.marked(catalog, marker, self.call)))
            });
            self.store_pointers(&to, &Places::of(catalog, from.iter().map(|place| place.storage(catalog))));
        }
    }

    /// Whether it calls a method of a container that can hold no pointer.
    pub(super) fn is_flat(&self) -> bool {
        let method = self.call.called_function().and_then(|function| self.analysis.catalog.container_method(function));
        method.is_some_and(|method| method.flat && !method.holds_nodes)
    }

    fn container_marker(&self, size: i64) -> Marker {
        let method = self.call.called_function().and_then(|function| self.analysis.catalog.container_method(function));
        let kind = method.map(|method| method.kind).filter(|&kind| kind != description::ContainerKind::UniquePtr);
        Marker::Container { size, kind }
    }
}
