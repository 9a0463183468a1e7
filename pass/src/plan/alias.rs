//! Whether two statements may touch the same memory: how their roots relate, and then what the automaton says.

use std::rc::Rc;

use grafter_automata::{Conflict, End, Extent, Index, Path, StateId, Step};
use grafter_ir_model::llvm::Value;
use grafter_ir_model::{Footprint, Map, Root, Term};

use super::analysis::Analysis;
use super::code::Id;
use super::values::{Class, Progress};
use crate::limits;

/// What a root is in the fused function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    /// The node, seen from this many bytes into it.
    Node(i64),
    /// What a parameter points to, or past those, a link.
    Parameter(usize),
    Global(Value),
    /// With the member that it belongs to.
    Local(usize, Value),
    Tree,
    Unknown,
    Resource(usize),
    Resources {
        library: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Same,
    Apart,
    /// Only the types of the accesses can tell them apart.
    Unknown,
}

/// Which rounds two statements run in, for the loop at some depth. They are in the same round of the loops around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounds {
    Same(usize),
    /// The first runs in a later round than the second.
    Later(usize),
    Any,
}

/// Two accesses whose order matters.
#[derive(Clone, Copy, Debug)]
pub struct Clash {
    /// Each one's statement, and its term there.
    pub terms: [(Id, usize); 2],
    pub sites: [u32; 2],
    /// Whether they start at one object.
    pub is_certain: bool,
}

/// The conflicts that are the same in every fused function: by each side's footprint and what it adds to the node,
/// and by whether both are in one pass.
pub type Clashes = Map<([(*const Footprint, i64); 2], bool), Rc<[Clash]>>;

impl Analysis<'_, '_> {
    pub fn object(&self, id: Id, root: Root) -> Object {
        let member = self.code.statements[id].member;
        match root {
            Root::Node => Object::Node(self.code.members[member].adjust),
            Root::Parameter(index) => Object::Parameter(self.code.signature.arguments[member][index]),
            Root::Link(index, offset) => {
                let link = self.code.signature.link(self.code.signature.arguments[member][index], offset);
                link.map_or(Object::Unknown, Object::Parameter)
            }
            Root::Global(global) => Object::Global(global),
            Root::Local(local) => Object::Local(member, local),
            Root::Tree => Object::Tree,
            Root::Unknown => Object::Unknown,
            Root::Resource(index) => Object::Resource(index),
            Root::Resources { library } => Object::Resources { library },
        }
    }

    /// Whether an object can hold no node.
    pub fn is_plain(&mut self, object: Object) -> bool {
        match object {
            Object::Parameter(index) => !self.code.signature.target(index).may_be_node,
            Object::Global(global) => self.program.is_plain_global(global),
            Object::Local(member, local) => self.code.members[member].body.objects[&local].plain,
            _ => false,
        }
    }

    /// Whether no unknown pointer can point to an object.
    pub fn is_hidden(&self, object: Object) -> bool {
        match object {
            Object::Parameter(index) => self.code.signature.target(index).hidden,
            Object::Local(member, local) => !self.code.members[member].body.objects[&local].escaped,
            _ => false,
        }
    }

    pub fn relation(&mut self, a: Object, b: Object) -> Relation {
        match a {
            Object::Tree | Object::Unknown if a == b => Relation::Unknown,
            Object::Resources { library } if a == b && !library => Relation::Apart,
            _ if a == b => Relation::Same,
            _ if self.is_apart_from(a, b) || self.is_apart_from(b, a) => Relation::Apart,
            _ => Relation::Unknown,
        }
    }

    /// For two different objects. Each pair of kinds is listed in one order only.
    fn is_apart_from(&mut self, a: Object, b: Object) -> bool {
        use Object::*;
        let target = |index: usize| self.code.signature.target(index);
        match (a, b) {
            (Resources { library }, Resource(index)) => !library && !self.program.is_declared_resource(index),
            (Resource(_) | Resources { .. }, Resources { .. }) => false,
            (Resource(_) | Resources { .. }, _) => true,
            // A local that joins a tree is given the tree's names too.
            (Local(..), Local(..) | Node(_) | Parameter(_) | Global(_)) | (Global(_), Global(_)) => true,
            (Unknown, _) => self.is_hidden(b),
            (Tree, _) => self.is_hidden(b) || self.is_plain(b),
            (Node(_), Parameter(index)) => !target(index).may_be_below,
            (Node(_), Global(_)) => self.is_plain(b),
            (Parameter(index), Parameter(other)) => target(index).apart_from.contains(&other),
            (Parameter(index), Global(global)) => {
                target(index).globals.as_ref().is_some_and(|globals| !globals.contains(&global))
                    || !target(index).may_be_plain && self.is_plain(b)
            }
            _ => false,
        }
    }

    /// A conflict between the own accesses of two statements.
    pub fn clash(&mut self, a: Id, b: Id, rounds: Rounds) -> Option<Clash> {
        let (x, y) = (self.code.statements[a].footprint(), self.code.statements[b].footprint());
        if x.terms.is_empty() || y.terms.is_empty() || !x.writes && !y.writes {
            return None;
        }
        self.steps += 1;
        if let ([_], [_]) = (&x.terms[..], &y.terms[..]) {
            return self.term_clash([(a, 0), (b, 0)]).filter(|clash| self.holds_in(clash, rounds));
        }
        let all = self.clashes.get(&(a, b)).cloned().unwrap_or_else(|| {
            let all = self.all_clashes(a, b);
            if self.clashes.len() < limits::REMEMBERED_CLASHES {
                self.clashes.insert((a, b), all.clone());
            }
            all
        });
        let here = |clash: &Clash| Clash { terms: [(a, clash.terms[0].1), (b, clash.terms[1].1)], ..*clash };
        all.iter().map(here).find(|clash| self.holds_in(clash, rounds))
    }

    /// They may name the same statements by their places in another function.
    fn all_clashes(&mut self, a: Id, b: Id) -> Rc<[Clash]> {
        let code = self.code;
        let [x, y] = [a, b].map(|id| code.statements[id].footprint());
        let is_portable = !code.is_host
            && x.terms.iter().chain(&y.terms).all(|term| !matches!(term.root, Root::Parameter(_) | Root::Link(..)));
        let sides = [(a, x), (b, y)].map(|(id, footprint)| (std::ptr::from_ref(footprint), code.member_of(id).adjust));
        let key = is_portable.then_some((sides, code.statements[a].member == code.statements[b].member));
        if let Some(known) = key.and_then(|key| self.shared.get(&key)) {
            return known.clone();
        }
        self.steps += x.terms.len() * y.terms.len();
        let pairs = (0..x.terms.len()).flat_map(|i| (0..y.terms.len()).map(move |j| [(a, i), (b, j)]));
        let mut all: Vec<_> = pairs.filter_map(|terms| self.term_clash(terms)).collect();
        // A remark should name the conflict that is surest.
        all.sort_by_key(|clash| !clash.is_certain);
        let all: Rc<[Clash]> = all.into();
        if let Some(key) = key.filter(|_| self.shared.len() < limits::REMEMBERED_CLASHES) {
            self.shared.insert(key, all.clone());
        }
        all
    }

    pub fn term_clash(&mut self, terms: [(Id, usize); 2]) -> Option<Clash> {
        let code = self.code;
        let [x, y] = terms.map(|(id, term)| &code.statements[id].footprint().terms[term]);
        if !x.writes() && !y.writes() {
            return None;
        }
        let objects = [self.object(terms[0].0, x.root), self.object(terms[1].0, y.root)];
        // With multiple inheritance, two passes may see the node through different bases.
        let aligned = match objects {
            [Object::Node(a), Object::Node(b)] if a != b => y.path.shifted(b - a),
            _ => None,
        };
        let aligned = aligned.map(|path| Term { state: self.state_for(path.clone()), path, ..y.clone() });
        let relation = if aligned.is_some() { Relation::Same } else { self.relation(objects[0], objects[1]) };
        let y = aligned.as_ref().unwrap_or(y);
        // Code between top-level calls may reach owned data by another name.
        let may_be_owned = code.is_host
            && terms.iter().any(|&(id, _)| code.statements[id].call().is_none())
            && objects
                .iter()
                .all(|&o| !self.is_hidden(o) && !matches!(o, Object::Resource(_) | Object::Resources { .. }));
        if relation == Relation::Apart && !may_be_owned {
            return None;
        }
        let plain = objects.map(|object| self.is_plain(object));
        let catalog = self.program.catalog;
        let (automaton, tags) = self.program.automaton();
        let may_alias = |a, b| tags.may_alias(catalog, a, b);
        let found = match relation {
            Relation::Same => overlap(x, y).or_else(|| automaton.conflict(x.state, y.state, &may_alias)),
            Relation::Apart => automaton
                .conflict_anywhere(x.state, y.state, &|a, b| (tags.is_owned(a) || tags.is_owned(b)) && may_alias(a, b)),
            Relation::Unknown => {
                let may_lie_in = |tag, side: usize, term: &Term| {
                    let is_variable = matches!(objects[side], Object::Global(_)) && term.path.steps.is_empty();
                    !(plain[side] && tags.is_node_field(tag)
                        || is_variable && term.address.is_some() && tags.is_buffer(tag))
                };
                automaton.conflict_anywhere(x.state, y.state, &|a, b| {
                    may_alias(a, b) && may_lie_in(a, 1, y) && may_lie_in(b, 0, x)
                })
            }
        }?;
        let site = |own: u32, term: &Term| if own == 0 { term.site } else { own };
        Some(Clash {
            terms,
            sites: [site(found.0.site, x), site(found.1.site, y)],
            is_certain: relation == Relation::Same,
        })
    }

    /// Whether a conflict remains once the values of its indices and addresses are considered.
    fn holds_in(&mut self, clash: &Clash, rounds: Rounds) -> bool {
        let code = self.code;
        let [x, y] = clash.terms.map(|(id, term)| &code.statements[id].footprint().terms[term]);
        let classes = |a: Index, b: Index| -> Option<(Class, Class)> {
            let [first, second] = clash.terms.map(|(id, _)| code.member_of(id));
            self.class_of(first.var(a)).zip(self.class_of(second.var(b)))
        };
        let (values, addresses) = (&self.values, x.address.zip(y.address));
        match rounds {
            Rounds::Any => true,
            Rounds::Same(depth) => {
                let distance = |a, b| {
                    classes(a, b).filter(|&(a, _)| values.depth(a) <= depth).and_then(|(a, b)| values.distance(a, b))
                };
                let are_beside = addresses
                    .is_some_and(|((a, size), (b, other))| distance(a, b).is_some_and(|d| d >= other || d <= -size));
                let differ = |(a, b): (&Step, &Step)| {
                    a.index.zip(b.index).and_then(|(a, b)| distance(a, b)).is_some_and(|d| d != 0)
                };
                let mut steps = x.path.steps.iter().zip(&y.path.steps).take_while(|(a, b)| !a.repeated && !b.repeated);
                let [first, second] = clash.terms;
                let are_apart = clash.is_certain
                    && (steps.any(differ) || self.trails(first, second, depth) || self.trails(second, first, depth));
                !(are_beside || are_apart)
            }
            Rounds::Later(depth) => {
                let progress = |a, b| classes(a, b).and_then(|(a, b)| values.lead(a, b, depth));
                let trailing = &code.member_of(clash.terms[1].0).body.trailing;
                let is_ahead = |a, b| progress(a, trailing.get(&b).copied().unwrap_or(b)).is_some();
                let moves_on = addresses.is_some_and(|((a, size), (b, other))| {
                    let apart = classes(a, b).and_then(|(a, b)| values.distance(a, b).zip(values.progress(a, depth)));
                    let Some((distance, Progress::Stride(stride))) = apart else { return false };
                    // Both lie within one stride, as members of one element do.
                    size.saturating_add(distance).max(other.saturating_sub(distance)) <= stride as i64
                });
                if moves_on || !clash.is_certain {
                    return !moves_on;
                }
                let Some((later, earlier)) = x.path.in_later_round(&y.path, is_ahead) else {
                    return false;
                };
                later == x.path && earlier == y.path || self.paths_conflict(later, earlier)
            }
        }
    }

    /// Whether one term is under a child of an earlier round, and so cannot meet another under the present one.
    fn trails(&mut self, behind: (Id, usize), ahead: (Id, usize), depth: usize) -> bool {
        let code = self.code;
        let [(late, x), (early, y)] =
            [ahead, behind].map(|(id, term)| (code.member_of(id), &code.statements[id].footprint().terms[term].path));
        let is_ahead = |a: Index, b: Index| {
            let then = early.body.trailing.get(&b).and_then(|&then| self.class_of(early.var(then)));
            self.class_of(early.var(b)).is_some_and(|own| self.values.depth(own) == depth)
                && self.class_of(late.var(a)).zip(then).is_some_and(|(a, b)| self.values.lead(a, b, depth).is_some())
        };
        !early.body.trailing.is_empty()
            && x.in_later_round(y, is_ahead)
                .is_none_or(|(later, earlier)| later != *x && !self.paths_conflict(later, earlier))
    }

    fn paths_conflict(&mut self, a: Path, b: Path) -> bool {
        let ([a, b], catalog) = ([a, b].map(|path| self.state_for(path)), self.program.catalog);
        let (automaton, tags) = self.program.automaton();
        automaton.conflict(a, b, &|a, b| tags.may_alias(catalog, a, b)).is_some()
    }

    fn state_for(&mut self, mut path: Path) -> StateId {
        path.steps.iter_mut().for_each(|step| step.index = None);
        self.program.automaton().0.state_for(&path)
    }
}

/// Known bytes of one object overlap whatever their types say, as LLVM has it too.
fn overlap(x: &Term, y: &Term) -> Option<Conflict> {
    let (End::Access(a), End::Access(b)) = (x.path.end, y.path.end) else { return None };
    let (Extent::Bytes(p), Extent::Bytes(q)) = (a.extent, b.extent) else { return None };
    let is_exact = x.path.steps.is_empty() && y.path.steps.is_empty() && p.is_bounded() && q.is_bounded();
    (is_exact && p.overlaps(q) && a.mode.conflicts_with(b.mode)).then_some((a, b))
}
