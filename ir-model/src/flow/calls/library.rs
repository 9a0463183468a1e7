//! The effects of the functions in the library table.

use super::Call;
use crate::effects::{Cause, Datum, Resource, Size, Store, Transfer};
use crate::library::{self, Library};
use crate::llvm::Value;
use crate::place::{Origin, Place, Places};
use grafter_automata::Mode;

impl Call<'_> {
    pub(super) fn library(&mut self, library: Library) {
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

    pub(super) fn store_pointers(&mut self, targets: &Places, values: &Places) {
        for (target, value) in targets.iter().flat_map(|target| values.iter().map(move |value| (target, value))) {
            let (target, value) = (target.clone(), value.clone());
            self.effects.stores.insert(Store { target, value, transfer: Transfer::Pointer });
        }
    }
}

fn is_standard_stream(stream: Value) -> bool {
    stream.is(crate::llvm::Opcode::LLVMLoad)
        && stream.operand(0).is_variable()
        && matches!(stream.operand(0).name().as_str(), "stdout" | "stderr")
}
