//! Text as tokens, for the work that must go on where a statement is broken.

use crate::Span;
use crate::ast::Comparison;
use crate::symbol::{name_end, starts_symbol, starts_variable};

pub const DIRECTIVES: [&str; 16] = [
    "#abducible",
    "#defined",
    "#fd",
    "#fixed",
    "#include",
    "#key",
    "#load",
    "#no_insert",
    "#no_retract",
    "#prefer",
    "#references",
    "#relation",
    "#required",
    "#source",
    "#type",
    "#unique",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Words such as `not` and `mod` are a `Name`, since their place decides what they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Quoted,
    Variable,
    Wildcard,
    Number,
    Directive,
    Comment,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    And,
    Or,
    Not,
    Implies,
    Iff,
    If,
    Query,
    Quantifier,
    Compare(Comparison),
    Minus,
    /// `+`, `*` or `//`.
    Arithmetic,
    Slash,
    Bar,
    Colon,
    At,
    Range,
    Period,
    CurlyQuoted,
    /// Runs to the end of its line.
    UnclosedQuote,
    /// Runs to the end of its line.
    UnclosedComment,
    Unknown,
    End,
    /// `#lower` or `#sum`: a name after `#` that is no directive, right before a bracket.
    Function,
}

/// The tokens of a part of a text, comments included.
pub fn tokens(text: &str, span: Span) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer::new(&text[..span.end as usize]);
    let mut offset = span.start as usize;
    std::iter::from_fn(move || {
        let token = lexer.token(offset);
        offset = token.span.end as usize;
        (token.kind != TokenKind::End).then_some(token)
    })
}

impl Token {
    pub fn text(self, text: &str) -> &str {
        &text[self.span.range()]
    }
}

impl TokenKind {
    pub fn opens(self) -> bool {
        matches!(self, TokenKind::OpenParen | TokenKind::OpenBracket | TokenKind::OpenBrace)
    }

    pub fn closes(self) -> bool {
        matches!(self, TokenKind::CloseParen | TokenKind::CloseBracket | TokenKind::CloseBrace)
    }

    /// Whether the token spells a symbol.
    pub fn is_name(self) -> bool {
        matches!(self, TokenKind::Name | TokenKind::Quoted | TokenKind::CurlyQuoted)
    }

    /// Whether a term or a formula may end with the token.
    pub fn ends_operand(self) -> bool {
        self.is_name()
            || self.closes()
            || matches!(self, TokenKind::Variable | TokenKind::Wildcard | TokenKind::Number)
    }
}

pub(crate) struct Lexer<'a> {
    pub(crate) text: &'a str,
    /// No token that was read depends on the text past this offset.
    pub(crate) reach: usize,
    /// No `*/` stands past this offset. Remembering it keeps many unclosed comments linear.
    no_closer_from: usize,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, reach: 0, no_closer_from: text.len() }
    }

    /// The first token from an offset on that is not a comment.
    pub(crate) fn significant(&mut self, offset: usize) -> Token {
        let mut token = self.token(offset);
        while token.kind == TokenKind::Comment {
            token = self.token(token.span.end as usize);
        }
        token
    }

    pub(crate) fn after(&mut self, token: Token) -> Token {
        self.significant(token.span.end as usize)
    }

    fn token(&mut self, offset: usize) -> Token {
        let start = self.text.len() - self.text[offset..].trim_start_matches(is_space).len();
        let (kind, end) = self.read(start);
        self.reach = self.reach.max(end + LOOKAHEAD);
        Token { kind, span: Span::new(start, end) }
    }

    fn read(&mut self, start: usize) -> (TokenKind, usize) {
        let (text, rest) = (self.text, &self.text[start..]);
        let Some(first) = rest.chars().next() else { return (TokenKind::End, start) };
        match first {
            '%' => (TokenKind::Comment, line_end(text, start)),
            '/' if rest.starts_with("/*") => self.block_comment(start),
            '0'..='9' => (TokenKind::Number, number_end(text.as_bytes(), start)),
            '"' | '\'' => match quoted_end(text.as_bytes(), start) {
                Some(end) => (TokenKind::Quoted, end),
                None => (TokenKind::UnclosedQuote, line_end(text, start)),
            },
            '“' | '”' | '„' => curly_quoted(text, start, ['”', '“', '"']),
            '‘' | '’' | '‚' => curly_quoted(text, start, ['’', '‘', '\'']),
            '#' if rest[1..].starts_with(char::is_alphabetic) => {
                let end = name_end(text, start + 1);
                let calls =
                    text[end..].starts_with('(') && !DIRECTIVES.contains(&&text[start..end]);
                (if calls { TokenKind::Function } else { TokenKind::Directive }, end)
            }
            _ if starts_symbol(first) => (TokenKind::Name, name_end(text, start)),
            _ if starts_variable(first) => match name_end(text, start) {
                end if &text[start..end] == "_" => (TokenKind::Wildcard, end),
                end => (TokenKind::Variable, end),
            },
            _ => {
                let (kind, length) = operator(rest, first);
                (kind, start + length)
            }
        }
    }

    fn block_comment(&mut self, start: usize) -> (TokenKind, usize) {
        let inside = start + 2;
        if inside < self.no_closer_from {
            if let Some(at) = memchr::memmem::find(&self.text.as_bytes()[inside..], b"*/") {
                return (TokenKind::Comment, inside + at + 2);
            }
            self.no_closer_from = inside;
        }
        self.reach = usize::MAX;
        (TokenKind::UnclosedComment, line_end(self.text, start))
    }
}

/// The lexer looks at most one character or two ASCII bytes past a token.
const LOOKAHEAD: usize = 4;

pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn line_end(text: &str, start: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[start..]).map_or(text.len(), |at| start + at)
}

#[inline]
pub(crate) fn number_end(bytes: &[u8], start: usize) -> usize {
    let digits_end =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let end = digits_end(start);
    match bytes[end..] {
        [b'.', b'0'..=b'9', ..] => digits_end(end + 1),
        _ => end,
    }
}

/// The end of the quoted text that opens at `start`, if it closes on its line.
#[inline]
pub(crate) fn quoted_end(bytes: &[u8], start: usize) -> Option<usize> {
    let quote = bytes[start];
    let mut at = start + 1;
    loop {
        match *bytes.get(at)? {
            b'\n' | b'\r' | 0 => return None,
            b'\\' if !matches!(bytes.get(at + 1), Some(b'\n' | b'\r' | 0)) => at += 2,
            byte if byte != quote => at += 1,
            _ if bytes.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}

/// A mark before a letter is an apostrophe, as in ‘it’s’.
fn curly_quoted(text: &str, start: usize, closers: [char; 3]) -> (TokenKind, usize) {
    for (at, character) in text[start..].char_indices().skip(1) {
        let end = start + at + character.len_utf8();
        if matches!(character, '\n' | '\r') {
            break;
        } else if closers.contains(&character) && !text[end..].starts_with(char::is_alphanumeric) {
            return (TokenKind::CurlyQuoted, end);
        }
    }
    (TokenKind::UnclosedQuote, line_end(text, start))
}

fn operator(text: &str, first: char) -> (TokenKind, usize) {
    use Comparison::*;
    use TokenKind::*;
    match text.as_bytes() {
        [b'<', b'-', b'>', ..] => (Iff, 3),
        [b'=', b'/', b'=', ..] | [b'#', b'\\', b'=', ..] => (Compare(Different), 3),
        [b'#', b'=', b'<', ..] => (Compare(AtMost), 3),
        [b'#', b'>', b'=', ..] => (Compare(AtLeast), 3),
        // Other languages' operators are one token, so that the error can offer ours.
        [b'\\', b'=', b'=', ..] | [b'<', b'=', b'>', ..] | [b'=', b':' | b'\\', b'=', ..] => {
            (Unknown, 3)
        }
        [b'=', b'=' | b'>', ..] | [b'<', b'>', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] => {
            (Unknown, 2)
        }
        [b':' | b'<', b'-', ..] => (If, 2),
        [b'?', b'-', ..] => (Query, 2),
        [b'-', b'>', ..] => (Implies, 2),
        [b'\\', b'+', ..] => (Not, 2),
        [b'\\' | b'!', b'=', ..] => (Compare(Different), 2),
        [b'=', b'<', ..] | [b'<', b'=', ..] => (Compare(AtMost), 2),
        [b'>', b'=', ..] => (Compare(AtLeast), 2),
        [b'#', b'=', ..] => (Compare(Equal), 2),
        [b'#', b'<', ..] => (Compare(Less), 2),
        [b'#', b'>', ..] => (Compare(Greater), 2),
        [b'/', b'/', ..] => (Arithmetic, 2),
        [b'.', b'.', ..] => (Range, 2),
        _ => (single_character(first), first.len_utf8()),
    }
}

fn single_character(character: char) -> TokenKind {
    use Comparison::*;
    use TokenKind::*;
    match character {
        '(' => OpenParen,
        ')' => CloseParen,
        '[' => OpenBracket,
        ']' => CloseBracket,
        '{' => OpenBrace,
        '}' => CloseBrace,
        ',' => Comma,
        '&' | '∧' => And,
        ';' | '∨' => Or,
        '¬' => Not,
        '→' => Implies,
        '↔' => Iff,
        '←' => If,
        '∀' | '∃' => Quantifier,
        '=' => Compare(Equal),
        '≠' => Compare(Different),
        '<' => Compare(Less),
        '≤' => Compare(AtMost),
        '>' => Compare(Greater),
        '≥' => Compare(AtLeast),
        '-' => Minus,
        '+' | '*' => Arithmetic,
        '/' => Slash,
        '|' => Bar,
        ':' => Colon,
        '@' => At,
        '.' => Period,
        _ => Unknown,
    }
}
