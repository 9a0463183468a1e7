//! The statements of the functions that are fused, one after another, with their variables renumbered.

use grafter_ir_model::Footprint;
use grafter_ir_model::body::{self, Body, Declaration, Induction, Kind, Statement};
use grafter_ir_model::llvm::Type;

use super::sequence::Signature;

/// A variable of the fused function.
pub type Var = u32;

/// An index into [`Code::statements`]. A loop comes just before its own statements.
pub type Id = usize;

/// One of the functions that are fused.
#[derive(Clone)]
pub struct Member<'a> {
    pub body: &'a Body,
    /// The traversal as it was called, for people.
    pub name: String,
    /// Which of its parameters is the node.
    pub node: Option<usize>,
    /// What its node adds to the fused function's.
    pub adjust: i64,
    /// Its active flag.
    pub flag: Var,
}

impl Member<'_> {
    /// The member's own variables follow its flag.
    pub fn var(&self, variable: body::Variable) -> Var {
        self.flag + 1 + variable
    }
}

/// A statement in its place.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub statement: &'a Statement,
    pub member: usize,
    /// The loop that it is in.
    pub parent: Option<Id>,
    pub depth: usize,
    /// What follows it and the statements inside it.
    pub end: Id,
    /// For a loop, whether it is still running when merged with others.
    pub running: Var,
}

impl<'a> Entry<'a> {
    pub fn footprint(&self) -> &'a Footprint {
        match &self.statement.kind {
            Kind::Carried(Induction::Chain(_, links)) => links,
            _ => &self.statement.footprint,
        }
    }

    pub fn call(&self) -> Option<&'a body::Call> {
        if let Kind::Call(call) = &self.statement.kind { Some(call) } else { None }
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.statement.kind, Kind::Loop(_))
    }
}

#[derive(Clone)]
pub struct Code<'a> {
    pub members: Vec<Member<'a>>,
    pub statements: Vec<Entry<'a>>,
    pub variables: Vec<Declaration>,
    pub signature: Signature,
    /// Whether this is a function that holds top-level calls, rather than fused traversals.
    pub is_host: bool,
    flag: Declaration,
}

impl<'a> Code<'a> {
    pub fn new(signature: Signature, is_host: bool, boolean: Type) -> Self {
        let flag = Declaration { ty: boolean, width: Some(1) };
        Code { members: Vec::new(), statements: Vec::new(), variables: Vec::new(), signature, is_host, flag }
    }

    pub fn append(&mut self, body: &'a Body, name: String, node: Option<usize>, adjust: i64) {
        let flag = self.new_flag();
        self.variables.extend(&body.variables);
        self.members.push(Member { body, name, node, adjust, flag });
        self.add(&body.statements, None, 0);
    }

    fn new_flag(&mut self) -> Var {
        self.variables.push(self.flag);
        self.variables.len() as Var - 1
    }

    fn add(&mut self, statements: &'a [Statement], parent: Option<Id>, depth: usize) {
        for statement in statements {
            let (id, member) = (self.statements.len(), self.members.len() - 1);
            self.statements.push(Entry { statement, member, parent, depth, end: id + 1, running: 0 });
            if let Kind::Loop(inner) = &statement.kind {
                self.statements[id].running = self.new_flag();
                self.add(&inner.statements, Some(id), depth + 1);
                self.statements[id].end = self.statements.len();
            }
        }
    }

    pub fn member_of(&self, id: Id) -> &Member<'a> {
        &self.members[self.statements[id].member]
    }

    /// The statements of one round of a loop, or of the top level.
    pub fn inside(&self, parent: Option<Id>) -> Vec<Id> {
        let (first, end) = parent.map_or((0, self.statements.len()), |id| (id + 1, self.statements[id].end));
        let within = |id: Id| (id < end).then_some(id);
        std::iter::successors(within(first), |&id| within(self.statements[id].end)).collect()
    }

    /// A statement, and all those in it if it is a loop.
    pub fn span(&self, id: Id) -> std::ops::Range<Id> {
        id..self.statements[id].end
    }

    pub fn size(&self) -> usize {
        self.members.iter().map(|member| member.body.size).sum()
    }
}
