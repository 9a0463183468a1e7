//! The access automaton of a module.

use std::rc::Rc;

use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};

use crate::{Access, Conflict, End, Path, Span};

/// A state of the [`Automaton`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

#[derive(Default)]
pub(crate) struct State {
    pub accesses: Vec<Access>,
    pub steps: Vec<(Span, StateId)>,
    /// States that hold for the same object.
    pub same: Vec<StateId>,
    /// States that hold for the object or anything below it.
    pub below: Vec<StateId>,
    /// The states that this one alone leads to, by slot and repetition, so that paths share their prefixes.
    branches: Vec<((Span, bool), StateId)>,
}

/// One nondeterministic automaton for all the paths of a module.
///
/// Add all of a state's paths before testing it or a state that reaches it: answers are remembered.
#[derive(Default)]
pub struct Automaton {
    states: Vec<State>,
    by_path: HashMap<Path, StateId>,
    reachable: HashMap<StateId, Rc<[Access]>>,
    pub(crate) conflicts: HashMap<(StateId, StateId), Conflict>,
    /// The pairs that are known to have no conflict, which are by far the most.
    pub(crate) apart: HashSet<(StateId, StateId)>,
}

impl Automaton {
    /// A state with no paths yet. A call's state is made first, so that its own paths can end in it.
    pub fn add_state(&mut self) -> StateId {
        self.states.push(State::default());
        StateId(self.states.len() as u32 - 1)
    }

    /// Lets `from` accept `path` too.
    pub fn add_path(&mut self, from: StateId, path: &Path) {
        let at = path.steps.iter().fold(from, |at, step| self.branch(at, step.slot, step.repeated));
        let state = &mut self.states[at.0 as usize];
        match path.end {
            End::Access(access) => {
                if !state.accesses.iter().any(|known| Access { site: access.site, ..*known } == access) {
                    state.accesses.push(access);
                }
            }
            End::Call(callee) if !state.same.contains(&callee) => state.same.push(callee),
            End::CallBelow(callee) if !state.below.contains(&callee) => state.below.push(callee),
            End::Call(_) | End::CallBelow(_) => {}
        }
    }

    /// The state that accepts `path` alone.
    pub fn state_for(&mut self, path: &Path) -> StateId {
        if let Some(&state) = self.by_path.get(path) {
            return state;
        }
        let state = self.add_state();
        self.add_path(state, path);
        self.by_path.insert(path.clone(), state);
        state
    }

    /// Every access that `from` reaches, wherever it lies: one for each mode and tag.
    pub fn reachable_accesses(&mut self, from: StateId) -> Rc<[Access]> {
        if let Some(known) = self.reachable.get(&from) {
            return known.clone();
        }
        let (mut seen, mut kinds) = (HashSet::from_iter([from]), HashSet::default());
        let (mut pending, mut found) = (vec![from], Vec::new());
        while let Some(at) = pending.pop() {
            let state = self.state(at);
            found.extend(state.accesses.iter().filter(|access| kinds.insert((access.mode, access.tag))));
            let next = state.steps.iter().map(|(_, to)| to).chain(&state.same).chain(&state.below);
            pending.extend(next.filter(|to| seen.insert(**to)));
        }
        self.reachable.entry(from).or_insert(found.into()).clone()
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.0 as usize]
    }

    fn branch(&mut self, from: StateId, slot: Span, repeated: bool) -> StateId {
        if let Some(&(_, known)) = self.state(from).branches.iter().find(|(key, _)| *key == (slot, repeated)) {
            return known;
        }
        let to = self.add_state();
        self.states[from.0 as usize].branches.push(((slot, repeated), to));
        if repeated {
            self.states[from.0 as usize].same.push(to);
        }
        self.states[if repeated { to } else { from }.0 as usize].steps.push((slot, to));
        to
    }
}
