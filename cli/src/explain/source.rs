//! Reads the source lines that findings point at.

use std::fs;

use grafter_report::Location;

const TAB: &str = "    ";

/// One line of source, ready to show, and split where a location points.
pub struct Line {
    /// What stands before the location's column.
    pub before: String,
    /// The rest.
    pub after: String,
}

/// The line at `location`, if its file can be read.
pub fn line(location: &Location) -> Option<Line> {
    let bytes = fs::read(&location.file).ok()?;
    let line = bytes.split(|byte| *byte == b'\n').nth((location.line as usize).checked_sub(1)?)?.trim_ascii_end();
    let indent = line.len() - line.trim_ascii_start().len();
    let (before, after) = line.split_at((location.column as usize).checked_sub(1).unwrap_or(indent).min(line.len()));
    let show = |part| printable(&String::from_utf8_lossy(part).replace('\t', TAB));
    Some(Line { before: show(before), after: show(after) })
}

/// `file.cpp:12:3`, or `file.cpp:12` without a column.
pub fn place(Location { file, line, column }: &Location) -> String {
    printable(&if *column == 0 { format!("{file}:{line}") } else { format!("{file}:{line}:{column}") })
}

/// Spells out, as Clang does, the characters that would steer a terminal or reorder the text around them.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown += &format!("<U+{:04X}>", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}
