//! A call sequence, with what its caller knows about the arguments. A fused function is reused when this recurs.

use grafter_automata::Span;
use grafter_ir_model::body::Body;
use grafter_ir_model::llvm::{Type, Value};
use grafter_ir_model::{CalleeId, OrderedMap, Pointee};

use super::alias::{Object, Relation};
use super::analysis::Analysis;
use super::schedule::Guarded;
use super::values::Definition;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sequence {
    pub callees: Vec<CalleeId>,
    pub signature: Signature,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// In a fused function the node comes first.
    pub parameters: Vec<Parameter>,
    /// For each call, the parameter that each of its arguments becomes. Equal arguments may share one.
    pub arguments: Vec<Vec<usize>>,
    /// What is known of pointers that the calls find through a parameter, by the parameter and their offset from it.
    /// They are numbered after the parameters.
    pub links: Vec<((usize, i64), Target)>,
    /// Whether each call has an active flag.
    pub flagged: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub ty: Type,
    pub target: Target,
}

/// What is known of the memory that the calls reach through a parameter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub may_be_node: bool,
    /// In an object that holds no node.
    pub may_be_plain: bool,
    /// In the node that is visited, or below it.
    pub may_be_below: bool,
    /// Whether no unknown pointer can point to it.
    pub hidden: bool,
    /// The global variables that it may be in. None for any.
    pub globals: Option<Vec<Value>>,
    /// The earlier parameters that it does not overlap.
    pub apart_from: Vec<usize>,
    /// Whether the calls reach it in no other way.
    pub is_exclusive: bool,
}

impl Sequence {
    /// Whether it is one pass by itself, which gains only from the stub's dispatch.
    pub fn is_lone(&self) -> bool {
        self.callees.len() == 1
    }
}

impl Target {
    pub const UNKNOWN: Target = Target {
        may_be_node: true,
        may_be_plain: true,
        may_be_below: true,
        hidden: false,
        globals: None,
        apart_from: Vec::new(),
        is_exclusive: false,
    };
}

impl Signature {
    /// That of a parameter or a link.
    pub fn target(&self, index: usize) -> &Target {
        self.parameters.get(index).map_or_else(|| &self.links[index - self.parameters.len()].1, |own| &own.target)
    }

    pub fn link(&self, parameter: usize, offset: i64) -> Option<usize> {
        Some(self.parameters.len() + self.links.iter().position(|link| link.0 == (parameter, offset))?)
    }

    /// That of a host. `passed` has, for each parameter, the plain variables that all its callers pass, if they do.
    pub fn of_host(body: &Body, passed: &[Option<Vec<Value>>]) -> Signature {
        let target = |index: usize| match body.private_result {
            Some(result) if result == index => {
                Target { may_be_below: false, hidden: true, globals: Some(Vec::new()), ..Target::UNKNOWN }
            }
            result => {
                let mut target = Target { apart_from: result.into_iter().collect(), ..Target::UNKNOWN };
                if let Some(own) = &passed[index] {
                    let differs = |other: &Vec<Value>| other.iter().all(|object| !own.contains(object));
                    target.apart_from.extend((0..index).filter(|&other| passed[other].as_ref().is_some_and(differs)));
                    target.globals = Some(own.iter().copied().filter(|object| object.is_variable()).collect());
                    (target.may_be_node, target.may_be_below) = (false, false);
                }
                target
            }
        };
        let parameters = body.function.parameters().into_iter().enumerate();
        let parameters: Vec<_> =
            parameters.map(|(index, own)| Parameter { ty: own.ty(), target: target(index) }).collect();
        Signature { arguments: vec![(0..parameters.len()).collect()], parameters, links: Vec::new(), flagged: false }
    }
}

type Pointees = Vec<(Object, Pointee)>;

impl Analysis<'_, '_> {
    pub fn sequence(&mut self, slots: &[&[Guarded]], flagged: bool) -> Sequence {
        let (code, catalog) = (self.code, self.program.catalog);
        let callees: Vec<_> = slots.iter().map(|slot| self.callee_of(slot[0].id)).collect();
        // For each parameter: its type, its class if it may be shared, and its pointees if the calls follow it.
        let mut found = vec![(catalog.module.pointer(), None, None::<Pointees>)];
        let mut arguments = Vec::new();
        for (slot, &callee) in slots.iter().zip(&callees) {
            let mut own = Vec::new();
            for (index, argument) in self.program.callee(callee).model.arguments().into_iter().enumerate() {
                let classes: Vec<_> = (slot.iter())
                    .map(|call| self.operand_class(call.id, code.statements[call.id].statement.operands[index]))
                    .collect();
                // Numbers that are equal only here would give the calls below a sequence of their own.
                let may_share = |class| {
                    argument.ty().is_pointer()
                        || code.is_host
                        || matches!(self.values.definition(class), Definition::Parameter(_))
                };
                let class = Some(classes[0]).filter(|&class| may_share(class) && classes.iter().all(|&c| c == class));
                let is_node = self.program.callee(callee).node == Some(index);
                let shared = if is_node {
                    Some(0)
                } else {
                    // Two arguments of one call are seldom equal further down.
                    let is_equal =
                        |&at: &usize| class.is_some() && (found[at].0, found[at].1) == (argument.ty(), class);
                    (0..found.len()).filter(|at| !own.contains(at)).find(is_equal)
                };
                let parameter = shared.unwrap_or_else(|| {
                    found.push((argument.ty(), class, None));
                    found.len() - 1
                });
                if is_node || self.program.callee(callee).extent(catalog, index).is_some() {
                    for call in *slot {
                        let pointees =
                            code.statements[call.id].call().into_iter().flat_map(|call| &call.pointees[index]);
                        found[parameter]
                            .2
                            .get_or_insert_default()
                            .extend(pointees.map(|&p| (self.object(call.id, p.root), p)));
                    }
                }
                own.push(parameter);
            }
            arguments.push(own);
        }
        let (count, links) = (found.len(), self.links(slots, &arguments));
        found.extend(links.values().map(|pointees| (catalog.module.pointer(), None, Some(pointees.clone()))));
        let receivers = found[0].2.take().unwrap_or_default();
        let parameters = found.iter().enumerate().map(|(index, (ty, _, pointees))| {
            let Some(pointees) = pointees else { return Parameter { ty: *ty, target: Target::UNKNOWN } };
            let target = self.target(pointees, &receivers);
            let is_apart =
                |&other: &usize| found[other].2.as_ref().is_some_and(|others| self.are_apart(pointees, others));
            let mut apart_from: Vec<_> = (1..found.len()).filter(is_apart).collect();
            let comes_back = |(&callee, own): (&CalleeId, &Vec<usize>)| {
                (0..own.len()).any(|at| own[at] == index && self.program.callee(callee).may_come_back_to(at))
            };
            let is_exclusive = target.hidden
                && !callees.iter().zip(&arguments).any(comes_back)
                && !target.may_be_below
                && target.globals.as_ref().is_some_and(Vec::is_empty)
                && apart_from.len() + 1 == found.iter().filter(|other| other.2.is_some()).count()
                && !apart_from.contains(&index);
            apart_from.retain(|&other| other < index);
            Parameter { ty: *ty, target: Target { apart_from, is_exclusive, ..target } }
        });
        let mut parameters: Vec<_> = parameters.collect();
        let links = links.into_keys().zip(parameters.drain(count..).map(|link| link.target)).collect();
        Sequence { signature: Signature { parameters, arguments, links, flagged }, callees }
    }

    /// The links that lead only to objects which hold no node. They cannot lead to the locals of the calls.
    fn links(&mut self, slots: &[&[Guarded]], arguments: &[Vec<usize>]) -> OrderedMap<(usize, i64), Pointees> {
        let (code, mut links) = (self.code, OrderedMap::<_, Pointees>::default());
        for (id, parameters) in
            slots.iter().zip(arguments).flat_map(|(slot, own)| slot.iter().map(move |c| (c.id, own)))
        {
            for ((argument, offset), pointees) in code.statements[id].call().into_iter().flat_map(|call| &call.links) {
                let objects = pointees.iter().map(|&pointee| (self.object(id, pointee.root), pointee));
                links.entry((parameters[*argument], *offset)).or_default().extend(objects);
            }
        }
        links.retain(|_, pointees| pointees.iter().all(|&(object, pointee)| self.is_plain(within(object, pointee))));
        links.sort_keys();
        links
    }

    fn target(&mut self, pointees: &Pointees, receivers: &Pointees) -> Target {
        let (may_be_node, may_be_plain, may_be_below) = Default::default();
        let mut all = Target {
            may_be_node,
            may_be_plain,
            may_be_below,
            hidden: true,
            globals: Some(Vec::new()),
            apart_from: Vec::new(),
            is_exclusive: false,
        };
        for &(object, pointee) in pointees {
            let object = within(object, pointee);
            let inherited =
                if let Object::Parameter(index) = object { Some(self.code.signature.target(index)) } else { None };
            let is_plain = self.is_plain(object);
            all.may_be_node |= !is_plain;
            all.may_be_plain |=
                inherited.map_or(!matches!(object, Object::Node(_) | Object::Tree), |target| target.may_be_plain);
            all.may_be_below |=
                !is_plain && !receivers.iter().all(|&receiver| self.is_outside((object, pointee), receiver));
            all.hidden &= self.is_hidden(object);
            let globals = match object {
                Object::Global(global) => Some(vec![global]),
                Object::Local(..) => Some(Vec::new()),
                _ => inherited.and_then(|target| target.globals.clone()),
            };
            all.globals = all.globals.zip(globals).map(|(mut known, more)| {
                known.extend(more.iter().filter(|global| !known.contains(global)).collect::<Vec<_>>());
                known
            });
        }
        all
    }

    /// Whether a pointee lies outside the subtree of a receiver.
    fn is_outside(&mut self, (object, pointee): (Object, Pointee), (root, receiver): (Object, Pointee)) -> bool {
        match (self.relation(object, root), root) {
            (Relation::Same, Object::Node(_)) => !pointee.below && receiver.below && receiver.span != Span::ALL,
            (Relation::Apart, Object::Node(_)) => true,
            (Relation::Apart, _) => self.is_hidden(object),
            _ => false,
        }
    }

    fn are_apart(&mut self, a: &Pointees, b: &Pointees) -> bool {
        let mut pairs = a.iter().flat_map(|a| b.iter().map(move |b| (*a, *b)));
        pairs.all(|((x, p), (y, q))| match self.relation(within(x, p), within(y, q)) {
            Relation::Same => !p.below && !q.below && !p.span.overlaps(q.span),
            relation => relation == Relation::Apart,
        })
    }
}

/// The object that a pointee is in. What lies below anything but the node is in some tree.
fn within(object: Object, pointee: Pointee) -> Object {
    if pointee.below && !matches!(object, Object::Node(_)) { Object::Unknown } else { object }
}
