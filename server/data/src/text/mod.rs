//! Bytes as text and back again, in the encoding that they came in.
//!
//! `guess` is for bytes that do not say their encoding, and `splice` edits a file's bytes without
//! encoding again what stays.

mod guess;
mod splice;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Place};

/// A file's content without its byte-order mark. Line ends are as they were.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub text: String,
    pub encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding {
    charset: &'static encoding_rs::Encoding,
    marked: bool,
}

impl Text {
    /// A byte-order mark decides, then `stated`, then the bytes: UTF-8, UTF-16 or Windows-1252.
    pub fn decode(mut bytes: Vec<u8>, stated: Option<Encoding>) -> Result<Text, Error> {
        refuse_other_formats(&bytes)?;
        let mut charset = stated.map(|encoding| encoding.charset);
        let mark = encoding_rs::Encoding::for_bom(&bytes);
        if let Some((marked, length)) = mark {
            bytes.drain(..length);
            charset = Some(marked);
        }
        let (charset, text) = match charset.or_else(|| unmarked_utf16(&bytes)) {
            Some(charset) if charset != UTF_8 => (charset, decode_as(charset, &bytes)?),
            known => match String::from_utf8(bytes) {
                Ok(text) => (UTF_8, text),
                Err(error) if known.is_some() => (UTF_8, decode_as(UTF_8, error.as_bytes())?),
                Err(error) => (WINDOWS_1252, guess::decode_western(error.as_bytes())?),
            },
        };
        refuse_nul(&text)?;
        Ok(Text { text, encoding: Encoding { charset, marked: mark.is_some() } })
    }

    /// Whether any editor reads the file as we do. It has to guess at an unmarked encoding.
    pub fn is_unmistakable(&self) -> bool {
        self.encoding.marked || self.encoding.charset == UTF_8
    }
}

impl Encoding {
    /// From a name such as `utf-16le`, `latin2` or `shift_jis`.
    pub fn named(label: &str) -> Option<Encoding> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let charset = find(label).or_else(|| find(&label.replace('_', "-")))?;
        Some(Encoding { charset, marked: false })
    }

    pub fn name(self) -> &'static str {
        self.charset.name()
    }

    /// The error names a character that this encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, Error> {
        let mark = if self.marked { "\u{feff}" } else { "" };
        let units = || mark.encode_utf16().chain(text.encode_utf16());
        if self.charset == UTF_16LE {
            return Ok(units().flat_map(u16::to_le_bytes).collect());
        } else if self.charset == UTF_16BE {
            return Ok(units().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, lossy) = self.charset.encode(text);
        let lacks = |c: &char| self.charset.encode(c.encode_utf8(&mut [0; 4])).2;
        match lossy.then(|| text.chars().find(lacks)).flatten() {
            Some(lacking) => Err(Error::new(format!(
                "its encoding, {}, has no `{lacking}`; save it as UTF-8 first",
                self.name()
            ))),
            None => Ok([mark.as_bytes(), &bytes].concat()),
        }
    }
}

impl Default for Encoding {
    fn default() -> Encoding {
        Encoding { charset: UTF_8, marked: false }
    }
}

/// How many lines end in these bytes.
pub(crate) fn count_line_ends(bytes: &[u8]) -> u32 {
    let ends = memchr::memchr2_iter(b'\r', b'\n', bytes);
    ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count() as u32
}

/// The line on which these bytes end.
pub(crate) fn line_after(bytes: &[u8]) -> Place {
    Place::Line(count_line_ends(bytes) + 1)
}

fn binary() -> Error {
    Error::new("it is a binary file, not text")
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), Error> {
    let message = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "it is in UTF-32; save it as UTF-8",
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            "it is a binary workbook or archive, not text; save the sheet as CSV"
        }
        [0x1F, 0x8B, ..] => "it is a binary file, compressed with gzip; unpack it first",
        _ => return Ok(()),
    };
    Err(Error::new(message))
}

/// Where the rest looks like text, the error gives the line, so that the file can be mended.
fn refuse_nul(text: &str) -> Result<(), Error> {
    let bytes = text.as_bytes();
    let Some(at) = memchr::memchr(0, bytes) else { return Ok(()) };
    let in_a_header = at < 32 && bytes[at + 1..].contains(&0);
    if in_a_header || bytes.iter().any(|byte| matches!(byte, 1..=8)) {
        return Err(binary());
    }
    let damaged = Error::new("this line has a NUL character, so the file is binary or damaged");
    Err(damaged.at(line_after(&bytes[..at])))
}

/// Delimiters, digits and line ends have a zero in one half, and always in the same one.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let ascii = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let share = |low: usize| {
        sample.chunks_exact(2).filter(|unit| ascii(unit[low]) && unit[1 - low] == 0).count()
    };
    let (little, big) = (share(0), share(1));
    let (most, charset) = if little >= big { (little, UTF_16LE) } else { (big, UTF_16BE) };
    (most * 8 > sample.len() && bytes.len().is_multiple_of(2)).then_some(charset)
}

fn decode_as(charset: &'static encoding_rs::Encoding, bytes: &[u8]) -> Result<String, Error> {
    let (text, malformed) = charset.decode_without_bom_handling(bytes);
    match text.find('\u{fffd}').filter(|_| malformed) {
        Some(at) => Err(Error::new(format!("this line is not valid {}", charset.name()))
            .at(line_after(&text.as_bytes()[..at]))),
        None => Ok(text.into_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(bytes: &[u8]) -> String {
        Text::decode(bytes.to_vec(), None).unwrap_err().in_file("f")
    }

    #[test]
    fn each_encoding_reads_the_same_and_writes_back_its_bytes() {
        let text = "name\r\nZoë, 5 €\rl’été\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"name\r\nZo\xEB, 5 \x80\rl\x92\xE9t\xE9\n".to_vec(),
        ] {
            let read = Text::decode(bytes.clone(), None).unwrap();
            assert_eq!(read.text, text);
            assert_eq!(read.encoding.encode(text).unwrap(), bytes);
        }
    }

    #[test]
    fn another_code_page_must_be_named() {
        let moscow = b"city\n\xCC\xEE\xF1\xEA\xE2\xE0\n";
        assert!(failure(moscow).starts_with("f:2: the text is not UTF-8"));
        assert!(failure(b"Z\x9Frich").starts_with("f:1: the text is not UTF-8"));
        let read = Text::decode(moscow.to_vec(), Encoding::named("windows_1251")).unwrap();
        assert_eq!(read.text, "city\nМосква\n");
    }

    #[test]
    fn damaged_and_binary_files_are_refused() {
        assert!(failure(b"Zo\xC3\xAB\nZo\xEB\n").starts_with("f:2: this line is not UTF-8"));
        assert_eq!(failure(b"\xEF\xBB\xBFa\r\nb\xFF"), "f:2: this line is not valid UTF-8");
        assert_eq!(failure(b"\x7FELF\x02\x01\x01\0\0\0\0"), "f: it is a binary file, not text");
        assert!(
            failure(&[&b"a,b\n".repeat(9)[..], b"c\0"].concat())
                .starts_with("f:10: this line has a NUL")
        );
        assert!(failure(b"p(a).\np(\0b).\n").starts_with("f:2: this line has a NUL"));
        assert!(failure(b"PK\x03\x04").contains("save the sheet as CSV"));
    }

    #[test]
    fn a_missing_character_is_not_replaced() {
        let western = Encoding::named("latin1").unwrap();
        assert!(western.encode("é東").unwrap_err().message.contains("has no `東`"));
    }
}
