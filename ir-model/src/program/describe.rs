//! Names accesses and automata for people.

use grafter_automata::Mode;
use grafter_report as report;

use super::{CalleeId, Program, is_on_node};
use crate::effects::{Action, Resource};
use crate::llvm::{Opcode, SourcePoint, demangle};
use crate::lower::{Root, View};
use crate::place::Place;
use crate::{OrderedSet, limits};

impl Program<'_> {
    /// Where an access is written.
    pub fn site_location(&self, site: u32) -> Option<SourcePoint> {
        self.accesses.sites.get_index((site as usize).checked_sub(1)?)?.0
    }

    /// The field that an access is to or goes through.
    pub fn site_field(&self, site: u32) -> Option<String> {
        let field = self.accesses.sites.get_index((site as usize).checked_sub(1)?)?.1?;
        Some(self.catalog.field(field).facts.name.clone())
    }

    /// The name of a variable or resource.
    pub fn root_name(&self, root: Root) -> Option<String> {
        match root {
            Root::Global(global) => Some(demangle(&global.name())),
            Root::Local(local) if local.is(Opcode::LLVMAlloca) => Some(local.name()).filter(|name| !name.is_empty()),
            Root::Resource(index) => match &self.accesses.resources[index] {
                Resource::Declared(name) => Some(name.clone()),
                Resource::Library(name) => Some((*name).to_owned()),
                Resource::Ambient | Resource::Anything => None,
            },
            _ => None,
        }
    }

    fn path_name(&self, place: &Place) -> String {
        let hops = place.hops.iter().filter_map(|hop| hop.from.field.map(|mark| mark.what));
        let fields = hops.chain(place.at.field.map(|mark| mark.what));
        let names: Vec<_> =
            fields.filter_map(|field| self.catalog.field(field).facts.name.rsplit("::").next()).collect();
        names.join(".") + if place.below { ".*" } else { "" }
    }

    /// The access automaton of a call as the paper draws it, with one state for each function.
    pub fn describe_automaton(&self, start: CalleeId) -> report::Automaton {
        let state = |function: String| report::State { function, reads: Vec::new(), writes: Vec::new() };
        let mut states = vec![state(self.callee(start).name.clone())];
        let (mut reached, mut transitions) = (OrderedSet::default(), OrderedSet::default());
        let mut pending = vec![(0, String::new(), start)];
        while let Some((from, label, callee)) = pending.pop().filter(|_| states.len() < limits::DRAWN_STATES) {
            for target in &self.callee(callee).targets {
                let (index, is_new) = reached.insert_full(target.instance);
                transitions.insert((from, index + 1, label.clone()));
                if !is_new {
                    continue;
                }
                let instance = &self.instances[target.instance.0];
                let view = View { catalog: self.catalog, node: instance.node };
                let (mut reads, mut writes) = (OrderedSet::default(), OrderedSet::default());
                for effect in instance.summary.accesses.keys().filter(|effect| is_on_node(view, effect)) {
                    let name = self.path_name(&effect.place);
                    match effect.action {
                        Action::Visit(next) => pending.push((index + 1, name, next)),
                        Action::Touch { .. } if effect.place.at.field.is_none() && !effect.action.writes() => {}
                        Action::Touch { mode, .. } => {
                            _ = if mode == Mode::Read { &mut reads } else { &mut writes }.insert(name)
                        }
                    }
                }
                let (reads, writes) = (reads.into_iter().collect(), writes.into_iter().collect());
                states.push(report::State { reads, writes, ..state(self.catalog.name_of(instance.function)) });
            }
        }
        let transitions = transitions.into_iter().map(|(from, to, label)| report::Edge { from, to, label }).collect();
        report::Automaton { states, transitions }
    }
}
