//! The function `$run`, which calls the passes one after another.

use super::Generator;
use super::hazards::Hazard;
use super::passes::Form;
use super::scope::{Pointer, Scope, guarded};
use super::shape::Holder;
use crate::choices::{Chooser, when};

/// `$run`, and what `$main` has to know about it.
pub struct Caller {
    pub text: String,
    /// It takes the pointers `first` and `second` to contexts, and is called with equal ones too.
    pub takes_contexts: bool,
    pub uses_second_tree: bool,
}

impl Generator {
    pub fn caller(&mut self) -> Caller {
        let (setup, holder) = self.part(Self::root_holder);
        let smart = holder == "owner";
        let node = if smart { "owner.get()".to_owned() } else { holder.to_owned() };
        let scope = Scope {
            owner: self.passes.len(),
            node,
            late: true,
            values: vec!["seed".into()],
            variables: vec!["sum".into()],
            ..Scope::default()
        };
        let assignable = (!smart).then_some(holder);
        let mut sequence = String::new();
        for pass in 0..self.passes.len() {
            sequence += &self.part(|this| this.top_call(&scope, pass, assignable));
        }
        let odd = self.shape.hazards.weight(Hazard::CallSite, 1);
        let repeats =
            self.choose.weighted(&[(14, 0), (1 + 10 * odd, 1), (3 * odd, 3)]).max(usize::from(self.passes.len() == 1));
        let again = self.list(repeats, repeats, |this| {
            let pass = this.choose.below(this.passes.len());
            this.top_call(&scope, pass, assignable)
        });
        sequence += &(again.concat() + &self.statements(&scope, 0, 1));
        let sequence = self.part(|this| this.surround(&scope, sequence));

        let (mut locals, mut results) = (String::new(), "$show(t); $show(sum);\n".to_owned());
        for (index, pass) in self.passes.iter().enumerate() {
            if sequence.contains(&format!("context{index}")) {
                locals += &format!("$Context context{index} = {{seed, {index}}};\n");
                results += &format!("$show(context{index}.v0); $show(context{index}.v1);\n");
            }
            if pass.form == Form::Visitor {
                locals += &format!("$Pass{index} visitor{index};\n");
                results += &format!("$show(visitor{index}.state);\n");
            }
        }
        results += &format!("$digest({});\n", scope.node);
        let takes_contexts = sequence.contains("(*first)") || sequence.contains("(*second)");
        let uses_second_tree = sequence.contains("other");
        let parameters =
            [(uses_second_tree, ", $Node *other"), (takes_contexts, ", $Context *first, $Context *second")];
        let parameters: String =
            parameters.iter().filter(|parameter| parameter.0).map(|parameter| parameter.1).collect();
        let text = format!(
            "__attribute__((noinline)) void $run($Node *root, unsigned seed{parameters}) {{\n\
             unsigned t = seed, sum = 0;\n{setup}{locals}{sequence}{results}}}\n"
        );
        Caller { text, takes_contexts, uses_second_tree }
    }

    /// Statements that put the root somewhere, and the lvalue that then holds it.
    fn root_holder(&mut self) -> (&'static str, &'static str) {
        let smart = matches!(self.shape.holder, Holder::Unique | Holder::Shared);
        match self.choose.weighted(&[(12, 0), (1, 1), (2, 2), (when(smart, 8), 3)]) {
            0 => ("", "root"),
            1 => {
                self.needs.declare("$Node *$current;");
                ("$current = root;\n", "$current")
            }
            2 => {
                self.needs.declare("struct $Document { unsigned version; $Node *top; };");
                let setup = "struct $Document *document = (struct $Document *)__builtin_malloc(sizeof *document);\n\
                             document->top = root;\n";
                (setup, "document->top")
            }
            _ => {
                // `$main` still needs the tree afterwards.
                self.needs.declare("struct $Keep { void operator()($Node *) const {} };");
                ("std::unique_ptr<$Node, $Keep> owner(root);\n", "owner")
            }
        }
    }

    fn top_call(&mut self, scope: &Scope, pass: usize, holder: Option<&str>) -> String {
        let has_statements = self.choose.chance(30);
        let before = self.statements(scope, usize::from(has_statements), when(has_statements, 2));
        let root = Pointer::sure(&scope.node);
        let odd = self.shape.hazards.weight(Hazard::CallSite, 7);
        let call = match self.choose.weighted(&[
            (80, 0),
            (6, 1),
            (odd, 2),
            (odd, 3),
            (when(holder.is_some(), odd), 4),
            (odd, 5),
        ]) {
            0 => self.call(scope, pass, &root, holder),
            1 => guarded(&[self.condition(scope)], &self.call(scope, pass, &root, holder)),
            2 => self.call(scope, pass, &root, holder) + &self.call(scope, pass, &Pointer::sure("other"), None),
            3 => {
                let child = self.child_of(&root);
                self.call(scope, pass, &child, None)
            }
            4 => {
                let switch = format!("if ({}) {} = other;\n", self.condition(scope), scope.node);
                switch + &self.call(scope, pass, &root, holder)
            }
            _ => {
                let condition = self.condition(scope);
                let another = self.choose.below(self.passes.len());
                let [then, otherwise] = [pass, another].map(|pass| self.call(scope, pass, &root, holder));
                format!("if ({condition}) {{\n{then}}} else {{\n{otherwise}}}\n")
            }
        };
        before + &call
    }

    fn surround(&mut self, scope: &Scope, mut sequence: String) -> String {
        if self.choose.chance(when(!self.shape.is_c(), 10)) {
            let owner = self.owner(scope);
            sequence = format!("{{\n{}{sequence}}}\n", self.pending_destructor(owner, "seed"));
        }
        if self.choose.chance(when(self.shape.dialect.exceptions, if self.needs.catch { 60 } else { 12 })) {
            sequence = format!("try {{\n{sequence}if (t % 5 == 0) throw t;\n}} catch (unsigned e) {{\nt += e;\n}}\n");
        }
        match self.choose.weighted(&[
            (20, ""),
            (3, "for (unsigned round = 0; round < seed % 2 + 2; round++)"),
            (1, "if (seed < 9)"),
        ]) {
            "" => sequence,
            head => format!("{head} {{\n{sequence}}}\n"),
        }
    }

    /// The context that the caller hands to a pass: usually a local of its own.
    pub fn caller_context(&mut self, pass: usize) -> String {
        self.needs.record("Context", 2);
        let owner = if self.choose.chance(self.shape.hazards.weight(Hazard::Aliasing, 25)) { 0 } else { pass };
        // Fixed for the program, so that the passes meet on the parameters.
        if self.shape.root_key.is_multiple_of(3) && owner < 2 {
            ["(*first)", "(*second)"][owner].to_owned()
        } else {
            format!("context{owner}")
        }
    }
}
