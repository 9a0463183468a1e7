//! The effects of calls: from a summary, a declaration, the library table or LLVM's attributes.

use grafter_automata::Mode;

use super::Analysis;
use crate::catalog::this_index;
use crate::description;
use crate::effects::{Action, Cause, Datum, Effect, Effects, Resource, Site, Size, Store, Transfer};
use crate::library::{self, Handover, Library};
use crate::llvm::{Position, SourcePoint, Value};
use crate::normalise::Marker;
use crate::place::{self, Hop, Origin, Place, Places};
use crate::program::{CalleeId, Resolved};

/// The size of the smallest string or vector. A smaller argument of a method owns nothing.
const SMALLEST_OWNER: i64 = 24;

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

    fn length(&self, argument: usize) -> Size {
        self.arguments[argument].as_int().filter(|&length| length >= 0).map_or(Size::Unknown, Size::Bytes)
    }

    fn read_all(&mut self) {
        self.pointer_arguments().into_iter().for_each(|argument| self.touch(argument, Mode::Read, Size::Unknown));
    }

    fn is_harmless_format(&self, argument: usize) -> bool {
        self.arguments[argument].text().is_some_and(|text| !library::format_writes(&text))
            && self.arguments[argument].is_read_only()
    }

    /// Where `errno` is, if the module uses it.
    fn error_number(&self) -> Option<Place> {
        let function = library::ERROR_NUMBER.iter().find_map(|name| self.analysis.catalog.module.global(name))?;
        Some(Place::new(Origin::Global(function)))
    }

    /// Which call's code is left there is open, so such calls commute like additions.
    fn set_error_number(&mut self) {
        let [_, _, _, may_write, _] = self.call.allowed_effects();
        if let Some(place) = self.error_number().filter(|_| may_write) {
            self.effects.touch(place, Mode::Add(0), Size::Bytes(4), Datum::Typed(None), self.site);
        }
    }

    fn library(&mut self, library: Library) {
        let catalog = self.analysis.catalog;
        let within_first = |call: &Self| Places::of(catalog, call.places(0).iter().map(|p| p.spread(catalog, None)));
        self.effects.result = Places::one(Place::unknown());
        match library {
            Library::Arithmetic => {}
            Library::Math => self.set_error_number(),
            Library::ErrorNumber => self.effects.result = Places::of(catalog, self.error_number()),
            Library::Frame => self.effects.hazards.observable = true,
            Library::Allocate { throws } => {
                self.read_all();
                self.effects.result = Places::one(self.fresh());
                (self.effects.hazards.observable, self.effects.hazards.unwinds) = (true, throws);
            }
            Library::Reallocate => {
                // The contents stay what they were, so the new block may stand in for the old.
                self.touch(0, Mode::Write, Size::Object);
                self.effects.result = Places::of(catalog, self.places(0).into_iter().chain([self.fresh()]));
            }
            Library::Free => {
                for place in self.places(0) {
                    let whole = Place { at: crate::place::Position::START, ..place };
                    self.effects.touch(whole, Mode::Write, Size::Object, Datum::Typed(None), self.site);
                }
            }
            Library::Fail { throws } => (self.effects.hazards.aborts, self.effects.hazards.unwinds) = (true, throws),
            Library::Leave => self.effects.block(Cause::Leaves(self.name()), self.site),
            Library::Copy | Library::Fill if self.arguments.get(3).is_some_and(|volatile| !volatile.is_zero()) => {
                self.effects.block(Cause::Ordered, self.site);
            }
            Library::Copy => self.copy(),
            Library::Fill => {
                self.touch(0, Mode::Write, self.length(2));
                self.effects.result = self.places(0);
            }
            Library::Read => {
                self.read_all();
                self.effects.result = within_first(self);
            }
            Library::Write(target) => {
                self.read_all();
                self.touch(target, Mode::Write, Size::Unknown);
                self.effects.result = within_first(self);
            }
            Library::Format(format) if self.is_harmless_format(format) => self.library(Library::Write(0)),
            Library::Print { stream, format }
                if format.is_none_or(|format| self.is_harmless_format(format))
                    && stream.is_none_or(|stream| is_standard_stream(self.arguments[stream])) =>
            {
                for argument in self.pointer_arguments().into_iter().filter(|&argument| Some(argument) != stream) {
                    self.touch(argument, Mode::Read, Size::Unknown);
                }
                self.resource(Resource::Library(library::OUTPUT), Mode::Write);
            }
            Library::Format(_) | Library::Print { .. } | Library::Stream => {
                self.effects.block(Cause::UnknownFunction(self.name()), self.site);
            }
            Library::State(name) => self.resource(Resource::Library(name), Mode::Write),
            Library::Table => self.effects.result = Places::one(Place::new(Origin::Constant)),
            Library::Identity => self.effects.result = self.places(0),
            Library::DynamicCast => {
                self.touch(0, Mode::Read, Size::Bytes(8));
                let from = self.arguments[1].underlying_object().name();
                self.effects.result =
                    if catalog.starts_all_derived(&from) { self.places(0) } else { within_first(self) };
            }
            Library::Container { writes, writes_arguments, handover, size } => {
                self.container(writes, writes_arguments, size);
                self.hand_over(handover, size);
            }
            Library::Text => {
                for place in self.places(0) {
                    self.touch_with_storage(place, Mode::Write, Datum::Container { is_flat: true });
                }
                self.effects.hazards.unwinds = true;
            }
            Library::Parse => {
                self.touch(0, Mode::Read, Size::Unknown);
                self.touch(1, Mode::Write, Size::Bytes(8));
                self.store_pointers(&self.places(1), &within_first(self));
                self.set_error_number();
            }
        }
    }

    fn copy(&mut self) {
        let (catalog, size) = (self.analysis.catalog, self.length(2));
        self.touch(0, Mode::Write, size);
        self.touch(1, Mode::Read, size);
        for target in self.places(0).iter().map(|place| place.spread(catalog, size.bytes())) {
            for value in self.places(1).iter().map(|place| place.spread(catalog, size.bytes())) {
                self.effects.stores.insert(Store { target: target.clone(), value, transfer: Transfer::Bulk });
            }
        }
        self.effects.result = self.places(0);
    }

    /// Whether it calls a method of a container that can hold no pointer.
    fn is_flat(&self) -> bool {
        let method = self.call.called_function().and_then(|function| self.analysis.catalog.container_method(function));
        method.is_some_and(|method| method.flat && !method.holds_nodes)
    }

    fn container_marker(&self, size: i64) -> Marker {
        let method = self.call.called_function().and_then(|function| self.analysis.catalog.container_method(function));
        let kind = method.map(|method| method.kind).filter(|&kind| kind != description::ContainerKind::UniquePtr);
        Marker::Container { size, kind }
    }

    fn container(&mut self, writes: bool, writes_arguments: bool, size: i64) {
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

    fn store_pointers(&mut self, targets: &Places, values: &Places) {
        for (target, value) in targets.iter().flat_map(|target| values.iter().map(move |value| (target, value))) {
            let (target, value) = (target.clone(), value.clone());
            self.effects.stores.insert(Store { target, value, transfer: Transfer::Pointer });
        }
    }

    fn hand_over(&mut self, handover: Handover, size: i64) {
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

    fn declared(&mut self, declared: &description::Effects) {
        let (catalog, this) = (self.analysis.catalog, this_index(self.call));
        for argument in self.pointer_arguments() {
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
            for state in [library::OUTPUT, library::RANDOM] {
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

    /// A traversal that hands `p + 1` to itself as `p` reaches a new offset at each level, so its summary would grow until
    /// it met the limit.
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

fn is_standard_stream(stream: Value) -> bool {
    stream.is(crate::llvm::Opcode::LLVMLoad)
        && stream.operand(0).is_variable()
        && matches!(stream.operand(0).name().as_str(), "stdout" | "stderr")
}
