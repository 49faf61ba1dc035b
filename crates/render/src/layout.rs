//! Explanations, laid out to a width. They stay SMT-LIB, with the same meaning.

use oscsat_budget::Budget;
use oscsat_smtlib::{Expr, Kind, Reader};
use pretty::RcDoc;
use textwrap::core::Word;
use textwrap::{Options, WordSeparator};
use unicode_width::UnicodeWidthStr;

/// A formula that is nested deeper stays on its line, since its indentation alone would fill any
/// screen.
const MAX_DEPTH: usize = 100;
const MIN_WIDTH: usize = 20;
const INDENT: isize = 2;

/// The heads whose first argument stays on their line.
const BINDERS: [&str; 4] = ["forall", "exists", "let", "lambda"];

/// `text`, which has a comment or a command on each line, broken into lines of at most `columns`
/// where that can be done.
pub fn fit_to_width(text: &str, columns: usize) -> String {
    // A line may start inside a quoted symbol or a string, where a break would change the meaning.
    let is_open = |line: &str| ['|', '"'].iter().any(|&mark| line.matches(mark).count() % 2 == 1);
    if text.lines().any(|line| !line.starts_with(';') && is_open(line)) {
        return text.into();
    }
    let columns = columns.max(MIN_WIDTH);
    let fitted = |line: &str| match line.strip_prefix(';') {
        _ if line.width() <= columns => line.into(),
        Some(words) => wrapped(words, columns),
        None => indented(line, columns).unwrap_or_else(|| line.into()),
    };
    text.lines().map(|line| fitted(line) + "\n").collect()
}

/// The words of `line`. An application such as `r(x, y)` is one.
fn words(line: &str) -> Box<dyn Iterator<Item = Word<'_>> + '_> {
    let mut words = Vec::new();
    let mut start = 0;
    // For each open parenthesis, whether it holds arguments.
    let mut open = Vec::new();
    let mut previous = ' ';
    for (at, letter) in line.char_indices() {
        if previous == ' ' && letter != ' ' && at > start && !open.contains(&true) {
            words.push(Word::from(&line[start..at]));
            start = at;
        }
        match letter {
            '(' => open.push(!matches!(previous, ' ' | '(' | '¬')),
            ')' => drop(open.pop()),
            _ => {}
        }
        previous = letter;
    }
    words.push(Word::from(&line[start..]));
    Box::new(words.into_iter())
}

fn wrapped(comment: &str, columns: usize) -> String {
    let text = comment.trim_start();
    let first = format!(";{}", &comment[..comment.len() - text.len()]);
    let later = format!("{first}    ");
    let options = Options::new(columns)
        .initial_indent(&first)
        .subsequent_indent(&later)
        .word_separator(WordSeparator::Custom(words))
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(text, options)
}

/// `None` unless `line` is one command that is not too deep.
fn indented(line: &str, columns: usize) -> Option<String> {
    let sexp = Reader::new(line.as_bytes()).next(&Budget::unlimited()).ok()??;
    let document = (sexp.root().source() == line).then(|| document(sexp.root(), 0))??;
    Some(document.pretty(columns).to_string())
}

fn document(expr: Expr, depth: usize) -> Option<RcDoc<'static>> {
    let children = expr.children();
    let is_simple = children.iter().all(|child| child.kind() != Kind::List);
    let Some((head, arguments)) = children.split_first().filter(|_| !is_simple) else {
        return Some(RcDoc::text(expr.compact()));
    };
    if depth > MAX_DEPTH {
        return None;
    }
    let mut all = RcDoc::text("(").append(document(*head, depth + 1)?);
    for (at, &argument) in arguments.iter().enumerate() {
        let stays = at == 0 && (head.is("not") || BINDERS.iter().any(|word| head.is(word)));
        let part = document(argument, depth + 1)?;
        all = all.append(if stays {
            RcDoc::space().append(part)
        } else {
            RcDoc::line().append(part).nest(INDENT)
        });
    }
    Some(all.append(")").group())
}
