//! Finds the pointer parameters of a host that are worth testing for overlap at run time.

use grafter_automata::{Access, End, Extent, Span};
use grafter_ir_model::{OrderedSet, Root, Term};

use super::analysis::Analysis;
use crate::limits;

/// Two parameters, each with the bytes from it that the host may reach. If these overlap, the old code runs.
pub type Overlap = [(usize, Span); 2];

/// The bytes of its root that a term touches. What the root owns may lie anywhere.
fn own_bytes(term: &Term) -> Span {
    match (term.path.steps.first(), term.path.end) {
        (None, End::Access(Access { extent: Extent::Bytes(span), .. })) => span,
        _ => Span::ALL,
    }
}

impl Analysis<'_, '_> {
    /// The pairs through which two traversal calls may conflict.
    pub fn possible_overlaps(&mut self) -> Vec<Overlap> {
        let code = self.code;
        let mut spans: Vec<Option<Span>> = vec![None; code.signature.parameters.len()];
        let mut passed = Vec::new();
        for (id, entry) in code.statements.iter().enumerate() {
            for (at, term) in entry.footprint().terms.iter().enumerate() {
                let Root::Parameter(index) = term.root else { continue };
                spans[index] = Some(spans[index].map_or(own_bytes(term), |span| span.hull(own_bytes(term))));
                passed.extend(entry.call().map(|_| (index, (id, at))));
            }
        }
        passed.retain(|&(index, _)| spans[index].is_some_and(Span::is_bounded));
        let mut pairs = OrderedSet::default();
        for (&(a, first), &(b, second)) in passed.iter().flat_map(|x| passed.iter().map(move |y| (x, y))) {
            self.steps += 1;
            if pairs.len() == limits::OVERLAPS || self.is_exhausted() {
                break;
            }
            if a < b && first.0 != second.0 && !pairs.contains(&[a, b]) && self.term_clash([first, second]).is_some() {
                pairs.insert([a, b]);
            }
        }
        pairs.into_iter().map(|pair| pair.map(|index| (index, spans[index].unwrap_or(Span::ALL)))).collect()
    }
}
