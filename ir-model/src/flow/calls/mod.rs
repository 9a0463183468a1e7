//! The effects of calls: from a summary, a declaration, the library table or LLVM's attributes.

mod containers;
mod library;

use grafter_automata::Mode;

use super::Analysis;
use crate::catalog::this_index;
use crate::description;
use crate::effects::{Action, Cause, Datum, Effect, Effects, Resource, Site, Size, Store, Transfer};
use crate::library::{Library, OUTPUT, RANDOM};
use crate::llvm::{Position, SourcePoint, Value};
use crate::place::{self, Hop, Origin, Place, Places};
use crate::program::{CalleeId, Resolved};

/// One call, and its effects so far.
struct Call<'a> {
    analysis: &'a Analysis<'a>,
    call: Value,
    arguments: Vec<Value>,
    site: Site,
    effects: Effects,
}

impl Analysis<'_> {
    pub(super) fn call_effects(&self, call: Value, doomed: bool) -> Option<Effects> {
        let resolved = self.input.calls.get(&call).filter(|resolved| !matches!(resolved, Resolved::Marker(_)))?;
        let (arguments, site) = (call.arguments(), SourcePoint::of(call));
        let mut state = Call { analysis: self, call, arguments, site, effects: Effects::default() };
        match resolved {
            Resolved::Marker(_) => {}
            Resolved::Library(Library::Stream | Library::Print { .. }) if doomed => {
                state.effects.hazards.observable = true
            }
            Resolved::Library(library) => state.library(*library),
            Resolved::Declared(declared) => state.declared(declared),
            Resolved::Callee(callee) => state.summarised(*callee),
            Resolved::Opaque(cause) => state.by_attributes(cause),
        }
        // A length is no address. An iterator that is returned as an integer is not `noundef`.
        let is_length = match resolved {
            Resolved::Library(Library::Container { .. }) => call.has_attribute(Position::Result, "noundef"),
            resolved => matches!(resolved, Resolved::Library(Library::Read)),
        };
        if is_length && call.ty().int_width().is_some() {
            state.effects.result = Places::default();
        }
        if state.effects.hazards.barrier.is_some() {
            self.lose_track(&state.arguments, &mut state.effects);
        }
        Some(state.effects)
    }
}

impl Analysis<'_> {
    /// What a place in a callee's summary is at this call of it.
    pub(super) fn actual_places(&self, call: Value, formal: &Place) -> Vec<Place> {
        Call { analysis: self, call, arguments: call.arguments(), site: None, effects: Effects::default() }
            .actual(formal)
    }
}

impl Call<'_> {
    fn places(&self, argument: usize) -> Places {
        self.arguments.get(argument).map(|&value| self.analysis.places(value)).unwrap_or_default()
    }

    fn pointer_arguments(&self) -> Vec<usize> {
        (0..self.arguments.len()).filter(|&index| self.arguments[index].ty().is_pointer()).collect()
    }

    fn has(&self, argument: usize, attribute: &str) -> bool {
        self.call.has_attribute(Position::Parameter(argument), attribute)
    }

    fn touch(&mut self, argument: usize, mode: Mode, size: Size) {
        for place in self.places(argument) {
            let datum = Datum::at(self.analysis.catalog, self.arguments[argument], size, None);
            self.effects.touch(place, mode, size, datum, self.site);
        }
    }

    /// Writes bytes that may be any address.
    fn overwrite(&mut self, argument: usize, size: Size, transfer: Transfer) {
        self.touch(argument, Mode::Write, size);
        for place in self.places(argument) {
            let target = place.spread(self.analysis.catalog, size.bytes());
            self.effects.stores.insert(Store { target, value: Place::unknown(), transfer });
        }
    }

    /// Touches the object at `place`, and what it owns.
    fn touch_with_storage(&mut self, place: Place, mode: Mode, datum: Datum) {
        let catalog = self.analysis.catalog;
        if self.analysis.is_tracked(&place) {
            let held = self.analysis.loaded(&place.spread(catalog, None), None);
            for owned in
                held.into_iter().filter(|owned| matches!(owned.origin, Origin::Fresh(_)) || owned.is_in_storage())
            {
                self.effects.touch(owned, mode, Size::Subtree, Datum::Typed(None), self.site);
            }
        }
        let may_own =
            place.at.field.is_none_or(|mark| catalog.field(mark.what).facts.aggregate) || place.at.holder.is_some();
        if may_own && place.origin != Origin::Constant {
            self.effects.touch(
                place.storage(catalog),
                mode,
                Size::Subtree,
                Datum::Storage { is_flat: self.is_flat() },
                self.site,
            );
        }
        self.effects.touch(place, mode, Size::Object, datum, self.site);
    }

    fn resource(&mut self, resource: Resource, mode: Mode) {
        self.effects.resources.insert((resource, mode), self.site);
    }

    fn name(&self) -> String {
        self.analysis.catalog.name_of(self.call.called_value())
    }

    fn fresh(&self) -> Place {
        Place::new(Origin::Fresh(Some(self.call)))
    }

    fn declared(&mut self, declared: &description::Effects) {
        let (catalog, this) = (self.analysis.catalog, this_index(self.call));
        // On AArch64 the pointers in a small struct, such as a view, travel as an array.
        let is_view = |&index: &usize| {
            let ty = self.arguments[index].ty();
            ty.sequence().is_some() && ty.may_hold_address()
        };
        let views: Vec<_> = (0..self.arguments.len()).filter(is_view).collect();
        for argument in [self.pointer_arguments(), views].concat() {
            if self.has(argument, "sret") {
                self.overwrite(argument, Size::Object, Transfer::Piece);
                continue;
            }
            let is_receiver = argument == this && (declared.reads_receiver || declared.writes_receiver);
            for place in self.places(argument) {
                let is_nameless = (place.origin == Origin::Unknown || place.has_link()) && place.at.field.is_none();
                if is_receiver {
                    let mode = if declared.writes_receiver { Mode::Write } else { Mode::Read };
                    self.touch_with_storage(place, mode, Datum::DataFields);
                } else if !(declared.prototype && is_nameless) {
                    if place.at.field.is_none() && catalog.has_child(|child| child.owning) || place.is_child_field() {
                        self.effects.touch(place.clone(), Mode::Read, Size::Subtree, Datum::Typed(None), self.site);
                    }
                    self.touch_with_storage(place, Mode::Read, Datum::Typed(None));
                }
            }
        }
        let resource = |name: &String| Resource::Declared(name.clone());
        declared.reads.iter().for_each(|name| self.resource(resource(name), Mode::Read));
        declared.writes.iter().for_each(|name| self.resource(resource(name), Mode::Write));
        if !declared.writes.is_empty() {
            // The resource may be the library's state under another name. Only the names say which are the same.
            for state in [OUTPUT, RANDOM] {
                self.resource(Resource::Library(state), Mode::Add(0));
            }
        }
        if !declared.unordered {
            self.resource(Resource::Ambient, Mode::Read);
        }
        self.effects.hazards.observable = declared.unordered;
        // What it returns may be one of its arguments.
        if self.call.ty().is_pointer() || self.call.ty().members().is_some() || this == 1 {
            self.analysis.lose_track(&self.arguments[this..], &mut self.effects);
        }
        self.effects.result = Places::one(Place::unknown());
    }

    fn by_attributes(&mut self, cause: &Cause) {
        let [reads_arguments, writes_arguments, reads_other, writes_other, may_not_return] =
            self.call.allowed_effects();
        let is_indirect = self.call.called_function().is_none();
        if writes_other || may_not_return || is_indirect || self.call.has_operand_bundles() {
            return self.effects.block(cause.clone(), self.site);
        }
        for argument in self.pointer_arguments() {
            if writes_arguments {
                self.overwrite(argument, Size::Unknown, Transfer::Pointer);
            } else if reads_arguments {
                self.touch(argument, Mode::Read, Size::Unknown);
            }
        }
        if reads_other {
            self.effects.touch(Place::unknown(), Mode::Read, Size::Subtree, Datum::Typed(None), self.site);
            self.resource(Resource::Anything, Mode::Read);
        }
        if self.call.ty().may_hold_address() && !self.pointer_arguments().is_empty() || reads_other || writes_arguments
        {
            self.analysis.lose_track(&self.arguments, &mut self.effects);
        }
        self.effects.result = Places::one(Place::unknown());
    }

    fn summarised(&mut self, id: CalleeId) {
        let callee = &self.analysis.input.callees[id.index()];
        let summary = &callee.summary;
        self.effects.hazards = summary.hazards.clone();
        self.effects.hazards.reshapes = false;
        if let Some(barrier) = &mut self.effects.hazards.barrier {
            barrier.site = barrier.site.or(self.site);
        }
        for place in callee.node.map(|node| self.places(node)).unwrap_or_default() {
            self.effects.accesses.insert(Effect { place, action: Action::Visit(id) }, self.site);
        }
        for (effect, site) in &summary.accesses {
            for place in self.actual(&effect.place) {
                self.effects.accesses.entry(Effect { place, action: effect.action }).or_insert(site.or(self.site));
            }
        }
        for (resource, site) in &summary.resources {
            self.effects.resources.insert(resource.clone(), site.or(self.site));
        }
        for store in &summary.stores {
            for target in self.actual(&store.target) {
                let stores = self.actual(&store.value).into_iter();
                self.effects.stores.extend(stores.map(|value| Store { target: target.clone(), value, ..*store }));
            }
        }
        let captures: Vec<_> = summary.captures.iter().flat_map(|place| self.actual(place)).collect();
        self.effects.captures.extend(captures);
        self.effects.result =
            Places::of(self.analysis.catalog, summary.result.iter().flat_map(|place| self.actual(place)));
        for argument in self.pointer_arguments() {
            // The call itself copies the object.
            if let Some(ty) = self.call.type_attribute(Position::Parameter(argument), "byval") {
                self.touch(
                    argument,
                    Mode::Read,
                    self.analysis.catalog.module.size(ty).map_or(Size::Unknown, Size::Bytes),
                );
            }
        }
    }

    /// A traversal that hands `p + 1` to itself as `p` reaches a new offset at each level, so its summary would grow
    /// until it met the limit.
    fn argument_places(&self, index: usize) -> Vec<Place> {
        let input = self.analysis.input;
        let recurs = || match input.calls.get(&self.call) {
            Some(Resolved::Callee(id)) if input.callees[id.index()].node != Some(index) => {
                input.callees[id.index()].targets.iter().any(|target| target.instance == input.instance)
            }
            _ => false,
        };
        let widened = |place: Place| {
            let is_own = place.origin == Origin::Parameter(index) && place.hops.is_empty();
            let has_moved = place.at != place::Position::START && place.at.field.is_none() && place.at.holder.is_none();
            if is_own && has_moved && input.node.is_some() && recurs() {
                Place { at: place::Position::ANYWHERE, ..place }
            } else {
                place
            }
        };
        self.places(index).into_iter().map(widened).collect()
    }

    /// What a place in the callee's summary is in the caller.
    fn actual(&self, formal: &Place) -> Vec<Place> {
        let (analysis, catalog) = (self.analysis, self.analysis.catalog);
        let mut places: Vec<Place> = match formal.origin {
            Origin::Parameter(index) => self.argument_places(index),
            Origin::Fresh(_) => return vec![Place { origin: self.fresh().origin, ..formal.clone() }],
            _ => return vec![formal.clone()],
        };
        for hop in &formal.hops {
            let follow = |place: &Place| {
                let slot = place.compose(catalog, hop.from);
                if hop.repeated {
                    vec![analysis.repeat(place, *hop)]
                } else if hop.is_embedded(catalog) {
                    vec![slot.follow(catalog, Hop { from: slot.at, ..*hop })]
                } else {
                    analysis.loaded(&slot, None)
                }
            };
            places = Places::of(catalog, places.iter().flat_map(follow)).into_iter().collect();
        }
        if formal.below {
            let escapes = places.iter().any(|place| analysis.is_tracked(place)).then(Place::unknown);
            let below = places.iter().map(|place| Place { at: formal.at, ..place.loosened(usize::MAX) });
            return below.chain(escapes).collect();
        }
        places.iter().map(|place| place.compose(catalog, formal.at)).collect()
    }
}
