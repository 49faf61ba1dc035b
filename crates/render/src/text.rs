//! Names and other text of the script, made safe for the format that they appear in.

/// `text` with its control characters spelled out, so that it stays on one line.
pub fn one_line(text: &str) -> String {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.chars()
        .map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// `text` on one line, for XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    one_line(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// `text` as one line of SMT-LIB comment.
pub fn comment(text: &str) -> String {
    format!("; {}\n", one_line(text))
}
