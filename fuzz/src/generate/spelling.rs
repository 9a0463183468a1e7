//! The research prototype's spelling of the annotations.

use super::classes::OWNERS;

/// `program`, with every annotation that has such a spelling changed to it.
pub fn in_prototype_spelling(program: &str) -> String {
    let access = |resource: usize, mode: char| format!(r#"tf_strict_access\"({resource},'{mode}','global')\""#);
    let mut spellings = vec![
        ("GRAFTER_TREE".to_owned(), "tf_tree".to_owned()),
        ("GRAFTER_CHILD".to_owned(), "tf_child".to_owned()),
        ("GRAFTER_TRAVERSAL".to_owned(), "tf_fuse".to_owned()),
        ("GRAFTER_PURE".to_owned(), access(0, 'r')),
    ];
    for owner in 0..OWNERS {
        spellings.push((format!(r#"GRAFTER_READS("$resource{owner}")"#), access(owner + 1, 'r')));
        spellings.push((format!(r#"GRAFTER_WRITES("$resource{owner}")"#), access(owner + 1, 'w')));
    }
    spellings.iter().fold(program.to_owned(), |text, (old, new)| {
        text.replace(old, &format!(r#"__attribute__((annotate("{new}")))"#))
    })
}
