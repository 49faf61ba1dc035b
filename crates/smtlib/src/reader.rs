//! The s-expression reader. It never reads past the parenthesis that ends a command, so a client
//! can wait for the reply before it sends more.

use std::io::BufRead;

use oscsat_budget::Budget;
use smallvec::SmallVec;

use crate::sexp::Item;
use crate::{Error, Fault, Kind, Sexp};
use crate::{MAX_COMMAND_BYTES, MAX_NESTING};

/// A command up to this size is read whatever the limits, since it may be the `pop` that frees
/// memory.
const SHORT_BYTES: usize = 1 << 12;
/// How much of a command's first line is kept before it, for error messages.
const CONTEXT_BYTES: usize = 256;

/// Room for most commands.
const USUAL_ITEMS: usize = 48;

/// Reads commands from UTF-8 bytes, as [`crate::decode`] gives them.
pub struct Reader<R> {
    input: R,
    /// What was last taken from `input`, and how much of that has been read.
    buffer: Vec<u8>,
    position: usize,
    /// The command being read. All line ends in it are `\n`.
    current: Sexp,
    after_return: bool,
}

const fn is_blank(byte: u8) -> bool {
    // 0x1a is the end-of-file mark of old Windows tools.
    byte.is_ascii_whitespace() || byte == 0x0b || byte == 0x1a
}

/// For each byte, whether it is an ASCII character that an unquoted token may have.
const IS_IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = !is_blank(byte) && !matches!(byte, b'(' | b')' | b';' | b'|' | b'"');
        byte += 1;
    }
    table
};

/// No-break space, zero-width space and byte-order mark, which editors and `cat` leave behind.
const INVISIBLE: [&[u8]; 3] = [b"\xc2\xa0", b"\xe2\x80\x8b", b"\xef\xbb\xbf"];

impl<R: BufRead> Reader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            position: 0,
            current: Sexp::default(),
            after_return: false,
        }
    }

    /// The next command, or `None` at the end of the input.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Sexp>, Error> {
        let result = self.read(budget);
        let Sexp { text, line, column, .. } = &self.current;
        let line_start = text.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
        let kept = line_start.max(text.len().saturating_sub(CONTEXT_BYTES));
        let dropped = text[line_start..kept].iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
        let mut context = Vec::with_capacity(2 * CONTEXT_BYTES);
        context.extend_from_slice(&text[kept..]);
        let rest = Sexp {
            text: context,
            items: Vec::with_capacity(USUAL_ITEMS),
            line: line + text.iter().filter(|&&byte| byte == b'\n').count(),
            column: dropped + if line_start == 0 { *column } else { 0 },
            ..Sexp::default()
        };
        let sexp = std::mem::replace(&mut self.current, rest);
        Ok(result?.then_some(sexp))
    }

    fn read(&mut self, budget: &Budget) -> Result<bool, Error> {
        let mut open = SmallVec::<[usize; 32]>::new();
        loop {
            let start = self.current.text.len();
            if start > SHORT_BYTES {
                budget.spend(1)?;
            }
            let Some(byte) = self.advance()? else {
                return self.end_of_input(open.first().copied());
            };
            let kind = match byte {
                b'\n' if open.is_empty() => {
                    self.start_line();
                    continue;
                }
                _ if is_blank(byte) => continue,
                b';' => {
                    self.comment(start, open.is_empty())?;
                    continue;
                }
                b'(' if open.len() >= MAX_NESTING => return Err(self.fault(start, Fault::TooDeep)),
                b'(' => {
                    open.push(self.current.items.len());
                    Kind::List
                }
                b')' => {
                    let Some(list) = open.pop() else {
                        return Err(self.fault(start, Fault::Unopened));
                    };
                    self.close_list(list, start);
                    if open.is_empty() {
                        return Ok(true);
                    }
                    continue;
                }
                b'#' if self.peek()? == Some(b'|') => {
                    self.block_comment(start)?;
                    continue;
                }
                b'|' => self.quoted(start)?,
                b'"' => self.string(start)?,
                _ => match self.word(start)? {
                    Some(kind) => kind,
                    None => continue,
                },
            };
            self.add_item(kind, start);
            if open.is_empty() {
                return Ok(true);
            }
        }
    }

    /// The input may end between two commands, and not inside the list at `outermost`.
    fn end_of_input(&self, outermost: Option<usize>) -> Result<bool, Error> {
        match outermost {
            Some(list) => {
                Err(self.fault(self.current.items[list].start as usize, Fault::Unclosed("(")))
            }
            None => Ok(false),
        }
    }

    /// Begins a line between two commands. An empty one ends the comment above it.
    fn start_line(&mut self) {
        if self.current.text.iter().all(u8::is_ascii_whitespace) {
            self.current.heading.clear();
        }
        self.current.text.clear();
        self.current.line += 1;
        self.current.column = 0;
    }

    fn comment(&mut self, start: usize, is_between_commands: bool) -> Result<(), Error> {
        self.take_while(|byte| byte != b'\n' && byte != b'\r')?;
        if is_between_commands {
            self.current.note_comment(start);
        }
        Ok(())
    }

    /// Adds the item that has been read from `start` on.
    fn add_item(&mut self, kind: Kind, start: usize) {
        let end = self.current.text.len() as u32;
        let next = self.current.items.len() as u32 + 1;
        self.current.items.push(Item { kind, start: start as u32, end, next });
    }

    /// Ends the item `list`, whose `)` is at `last`.
    fn close_list(&mut self, list: usize, last: usize) {
        self.current.items[list].end = last as u32 + 1;
        self.current.items[list].next = self.current.items.len() as u32;
    }

    /// Reads the rest of an unquoted token. An invisible character ends it, and may leave `None`.
    fn word(&mut self, start: usize) -> Result<Option<Kind>, Error> {
        loop {
            self.take_while(|byte| IS_IN_WORD[usize::from(byte)])?;
            if self.peek()?.is_none_or(|byte| byte.is_ascii()) {
                break;
            }
            self.advance()?;
            let text = &mut self.current.text;
            if let Some(mark) = INVISIBLE.iter().find(|mark| text[start..].ends_with(mark)) {
                text.truncate(text.len() - mark.len());
                break;
            }
        }
        Ok(self.current.text.get(start).map(|first| match first {
            b':' => Kind::Keyword,
            b'0'..=b'9' | b'#' => Kind::Number,
            _ => Kind::Symbol,
        }))
    }

    fn quoted(&mut self, start: usize) -> Result<Kind, Error> {
        // The standard has no backslash in a symbol; Z3 writes one before a bar.
        let mut escaped = false;
        loop {
            match self.advance()? {
                None => return Err(self.fault(start, Fault::Unclosed("|"))),
                Some(b'|') if !escaped => return Ok(Kind::Quoted),
                Some(byte) => escaped = byte == b'\\' && !escaped,
            }
        }
    }

    /// Z3's `#| … |#`, which does not nest.
    fn block_comment(&mut self, start: usize) -> Result<(), Error> {
        self.advance()?;
        loop {
            match self.advance()? {
                None => return Err(self.fault(start, Fault::Unclosed("#|"))),
                Some(b'|') if self.peek()? == Some(b'#') => return self.advance().map(drop),
                Some(_) => {}
            }
        }
    }

    fn string(&mut self, start: usize) -> Result<Kind, Error> {
        loop {
            match self.advance()? {
                None => return Err(self.fault(start, Fault::Unclosed("\""))),
                Some(b'"') if self.peek()? == Some(b'"') => drop(self.advance()?),
                Some(b'"') => return Ok(Kind::String),
                Some(_) => {}
            }
        }
    }

    #[inline]
    fn peek(&mut self) -> Result<Option<u8>, Error> {
        if self.position == self.buffer.len() {
            self.refill()?;
        }
        Ok(self.buffer.get(self.position).copied())
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Error> {
        if self.current.text.len() > MAX_COMMAND_BYTES {
            let start = self.current.items.first().map_or(0, |item| item.start as usize);
            return Err(self.fault(start, Fault::TooLong));
        }
        self.input.fill_buf()?.clone_into(&mut self.buffer);
        self.input.consume(self.buffer.len());
        self.position = 0;
        Ok(())
    }

    /// Takes one byte, reading CR LF and a lone CR as LF.
    #[inline]
    fn advance(&mut self) -> Result<Option<u8>, Error> {
        while let Some(byte) = self.peek()? {
            self.position += 1;
            if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                let byte = if byte == b'\r' { b'\n' } else { byte };
                self.current.text.push(byte);
                return Ok(Some(byte));
            }
        }
        Ok(None)
    }

    fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> Result<(), Error> {
        while self.peek()?.is_some_and(&keep) {
            let buffer = &self.buffer[self.position..];
            let count = buffer.iter().position(|&byte| !keep(byte)).unwrap_or(buffer.len());
            self.current.text.extend_from_slice(&buffer[..count]);
            self.position += count;
        }
        Ok(())
    }

    fn fault(&self, at: usize, fault: Fault) -> Error {
        self.current.diagnose(at..at + 1, fault).into()
    }
}
