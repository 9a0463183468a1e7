//! What paths mean, by enumeration over a full tree of limited depth.

use std::collections::{BTreeMap, BTreeSet};

use grafter_automata::{Access, End, Extent, Mode, Path, Span, StateId, Step};

/// Every object has this many pointers to others, at offsets from 0.
pub const POINTERS: i64 = 3;
/// And this many bytes of data.
pub const BYTES: i64 = 4;

/// An object, named by the offsets of the pointers that lead to it from the root.
pub type Object = Vec<i64>;
/// The accesses to each object.
pub type Footprint = BTreeMap<Object, BTreeSet<Access>>;
/// The paths of each state.
pub type Program = BTreeMap<StateId, Vec<Path>>;

const ANY_DESCENT: Step = Step { slot: Span { start: 0, end: POINTERS }, repeated: true, index: None };

/// Tag 0 aliases every tag, as `char` does. So the relation is not transitive.
pub fn may_alias(a: u32, b: u32) -> bool {
    a == b || a == 0 || b == 0
}

pub fn access(mode: Mode, extent: Extent, site: u32) -> Access {
    Access { extent, mode, tag: 0, site }
}

pub fn step(pointer: i64) -> Step {
    Step { slot: Span::new(pointer, Some(1)), repeated: false, index: None }
}

fn follow(objects: BTreeSet<Object>, step: &Step, depth: usize) -> BTreeSet<Object> {
    let parents = objects.iter().filter(|object| object.len() < depth);
    let children: BTreeSet<Object> = parents
        .flat_map(|object| (step.slot.start..step.slot.end).map(move |at| [object, &[at][..]].concat()))
        .collect();
    match (step.repeated, children.is_empty()) {
        (false, _) => children,
        (true, true) => objects,
        (true, false) => &objects | &follow(children, step, depth),
    }
}

/// All that `paths` touch, from the root down to `depth`.
pub fn footprint(paths: &[Path], program: &Program, depth: usize) -> Footprint {
    let (mut touched, mut called) = (Footprint::new(), BTreeSet::new());
    let mut pending: Vec<(Object, &Path)> = paths.iter().map(|path| (Object::new(), path)).collect();
    while let Some((start, path)) = pending.pop() {
        let descends = matches!(path.end, End::CallBelow(_) | End::Access(Access { extent: Extent::Subtree, .. }));
        let steps = path.steps.iter().chain(descends.then_some(&ANY_DESCENT));
        for object in steps.fold(BTreeSet::from([start]), |objects, step| follow(objects, step, depth)) {
            match path.end {
                End::Access(access) => drop(touched.entry(object).or_default().insert(access)),
                End::Call(callee) | End::CallBelow(callee) => {
                    if called.insert((object.clone(), callee)) {
                        pending.extend(program[&callee].iter().map(|path| (object.clone(), path)));
                    }
                }
            }
        }
    }
    touched
}

/// Whether the order of two accesses would matter if they met.
pub fn clash(a: &Access, b: &Access) -> bool {
    let commute = match (a.mode, b.mode) {
        (Mode::Read, Mode::Read) => true,
        (Mode::Add(one), Mode::Add(other)) => one == other,
        _ => false,
    };
    !commute && may_alias(a.tag, b.tag)
}

fn covers(access: &Access, byte: i64) -> bool {
    match access.extent {
        Extent::Bytes(span) => (span.start..span.end).contains(&byte),
        Extent::Subtree => true,
    }
}

/// Every pair of accesses that clash on some byte of some object.
pub fn conflicts(left: &Footprint, right: &Footprint) -> BTreeSet<(Access, Access)> {
    let shared = left.iter().filter_map(|(object, mine)| Some((mine, right.get(object)?)));
    let pairs = shared.flat_map(|(mine, theirs)| mine.iter().flat_map(move |&a| theirs.iter().map(move |&b| (a, b))));
    pairs.filter(|(a, b)| clash(a, b) && (0..BYTES).any(|byte| covers(a, byte) && covers(b, byte))).collect()
}
