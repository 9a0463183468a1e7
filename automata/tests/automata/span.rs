//! Spans against sets of bytes.

use std::collections::BTreeSet;

use grafter_automata::Span;

/// Wider than any small span, shifted or not.
const WINDOW: std::ops::Range<i64> = -20..20;

fn bytes(span: Span) -> BTreeSet<i64> {
    WINDOW.filter(|byte| (span.start..span.end).contains(byte)).collect()
}

fn starts_and_sizes() -> impl Iterator<Item = (i64, Option<i64>)> {
    (-4..5).flat_map(|start| [Some(1), Some(2), Some(5), None].map(|size| (start, size)))
}

fn spans() -> impl Iterator<Item = Span> {
    starts_and_sizes().map(|(start, size)| Span::new(start, size)).chain([Span::ALL])
}

#[test]
fn a_new_span_holds_its_bytes() {
    for (start, size) in starts_and_sizes() {
        let span = Span::new(start, size);
        assert_eq!(bytes(span), (start..size.map_or(WINDOW.end, |size| start + size)).collect(), "{span:?}");
        assert_eq!(span.is_bounded(), size.is_some(), "{span:?}");
    }
}

#[test]
fn spans_overlap_when_they_share_a_byte() {
    for (a, b) in spans().flat_map(|a| spans().map(move |b| (a, b))) {
        assert_eq!(a.overlaps(b), !bytes(a).is_disjoint(&bytes(b)), "{a:?} {b:?}");
    }
}

#[test]
fn the_hull_runs_from_the_first_byte_to_the_last() {
    for (a, b) in spans().flat_map(|a| spans().map(move |b| (a, b))) {
        let both = &bytes(a) | &bytes(b);
        assert_eq!(bytes(a.hull(b)), (*both.first().unwrap()..=*both.last().unwrap()).collect(), "{a:?} {b:?}");
        assert_eq!(a.hull(b).is_bounded(), a.is_bounded() && b.is_bounded(), "{a:?} {b:?}");
    }
}

#[test]
fn shifting_moves_the_known_ends_only() {
    for by in -8..9 {
        assert_eq!(Span::ALL.shifted(by), Span::ALL);
        for (start, size) in starts_and_sizes() {
            assert_eq!(Span::new(start, size).shifted(by), Span::new(start + by, size));
        }
    }
}

#[test]
fn extreme_offsets_and_sizes_lose_precision_but_no_bytes() {
    for far in [i64::MIN, -(1 << 60), 1 << 59, i64::MAX] {
        assert_eq!(Span::new(far, Some(8)), Span::ALL);
        assert!(spans().all(|span| span.shifted(far) == Span::ALL));
    }
    assert_eq!(Span::new(3, Some(i64::MAX)), Span::new(3, None));
}
