//! CSV text as records of cells, each with its exact place.
//!
//! A repair replaces single cells and must not guess at a broken quote. The `csv` crate gives no
//! places for cells and accepts any quoting, so it only checks this in a test.

use std::borrow::Cow;
use std::ops::Range;

use super::Dialect;
use crate::Error;
use crate::text::{count_line_ends, line_after};

#[derive(Clone, Debug, Default)]
pub(crate) struct Record<'a> {
    pub(crate) line: u32,
    /// How many lines it covers.
    pub(crate) lines: u32,
    pub(crate) start: usize,
    pub(crate) cells: Vec<RawCell<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct RawCell<'a> {
    /// All that stands between two delimiters.
    pub(crate) raw: &'a str,
    /// What stands between the quotes, if there are any.
    pub(crate) quoted: Option<&'a str>,
}

#[derive(Clone)]
pub(crate) struct Splitter<'a> {
    text: &'a str,
    pub(crate) dialect: Dialect,
    /// The start of the next record.
    pub(crate) offset: usize,
    pub(crate) line: u32,
}

impl<'a> RawCell<'a> {
    /// A line break in a cell is LF, whatever the file's line ends are.
    #[inline]
    pub(crate) fn value(&self, dialect: Dialect, keep_spaces: bool) -> Cow<'a, str> {
        match self.quoted {
            Some(inner) => dialect.unescape(inner, true),
            None if keep_spaces || self.is_bare() => dialect.unescape(self.raw, false),
            None if dialect.escape.is_some() => {
                dialect.unescape(self.raw, false).trim().to_owned().into()
            }
            None => self.raw.trim().into(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.quoted
            .map_or_else(|| !self.is_bare() && self.raw.trim_start().is_empty(), str::is_empty)
    }

    /// A quick test that most cells pass: there is something in it, and nothing to trim.
    fn is_bare(&self) -> bool {
        let bytes = self.raw.as_bytes();
        bytes.first().is_some_and(u8::is_ascii_graphic) && bytes[bytes.len() - 1].is_ascii_graphic()
    }
}

impl Record<'_> {
    /// How many cells there are up to the last one that holds something.
    pub(crate) fn reach(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Without its line end.
    pub(crate) fn range(&self) -> Range<usize> {
        let length: usize = self.cells.iter().map(|cell| cell.raw.len() + 1).sum();
        self.start..self.start + length - 1
    }
}

impl<'a> Splitter<'a> {
    pub(crate) fn new(text: &'a str, dialect: Dialect, offset: usize, line: u32) -> Splitter<'a> {
        // Some DOS programs end a file with Ctrl-Z.
        Splitter { text: text.trim_end_matches('\x1a'), dialect, offset, line }
    }

    /// Reads the next record into `record`. `false` at the end of the text.
    pub(crate) fn read(&mut self, record: &mut Record<'a>) -> Result<bool, Error> {
        let bytes = self.text.as_bytes();
        if self.offset >= bytes.len() {
            return Ok(false);
        }
        (record.line, record.start) = (self.line, self.offset);
        record.cells.clear();
        loop {
            let cell = self.cell()?;
            let end = self.offset + cell.raw.len();
            record.cells.push(cell);
            self.offset = (end + 1).min(bytes.len());
            match bytes[end..] {
                [byte, ..] if byte == self.dialect.delimiter => continue,
                [b'\r', b'\n', ..] => self.offset += 1,
                _ => {}
            }
            self.line += 1;
            record.lines = self.line - record.line;
            return Ok(true);
        }
    }

    fn cell(&mut self) -> Result<RawCell<'a>, Error> {
        let (text, start) = (self.text, self.offset);
        let bytes = text.as_bytes();
        let open = self.skip_blanks(start);
        let plain_end = self.boundary(open);
        if let Some(quote) = self.dialect.quote.filter(|quote| bytes.get(open) == Some(quote)) {
            let close = self.closing_quote(open, quote)?;
            let end = self.skip_blanks(close + 1);
            if self.boundary(end) == end {
                self.line += count_line_ends(&bytes[open..close]);
                return Ok(RawCell {
                    raw: &text[start..end],
                    quoted: Some(&text[open + 1..close]),
                });
            }
            // `"Weird" Al` can only be plain text, but other quotes have lost their partner.
            if close > plain_end || bytes[close - 1] == b'\\' {
                let message = "a quoted cell starts here, and text follows its closing quote; \
                               a quote inside a cell is written twice";
                return Err(Error::new(message).at(line_after(&bytes[..open])));
            }
        }
        if self.dialect.escape.is_some() {
            self.line += count_line_ends(&bytes[start..plain_end]);
        }
        Ok(RawCell { raw: &text[start..plain_end], quoted: None })
    }

    fn skip_blanks(&self, from: usize) -> usize {
        let blank = |&&byte: &&u8| matches!(byte, b' ' | b'\t') && byte != self.dialect.delimiter;
        from + self.text.as_bytes()[from..].iter().take_while(blank).count()
    }

    /// The next delimiter or line end.
    fn boundary(&self, from: usize) -> usize {
        // Most cells are too short to repay the setting up of a vector search.
        let rest = &self.text.as_bytes()[from..];
        let ends = |&byte: &u8| byte == self.dialect.delimiter || byte == b'\n' || byte == b'\r';
        if self.dialect.escape.is_none() {
            return from + rest.iter().position(ends).unwrap_or(rest.len());
        }
        let mut at = 0;
        while rest.get(at).is_some_and(|byte| !ends(byte)) {
            at += self.dialect.escaped(&rest[at..]).max(1);
        }
        from + at
    }

    fn closing_quote(&self, open: usize, quote: u8) -> Result<usize, Error> {
        let bytes = self.text.as_bytes();
        let (mut from, escape) = (open + 1, self.dialect.escape.unwrap_or(quote));
        while let Some(found) = memchr::memchr2(quote, escape, &bytes[from..]) {
            from += found;
            from += match bytes[from..] {
                [first, ..] if first != quote => self.dialect.escaped(&bytes[from..]).max(1),
                [_, second, ..] if second == quote => 2,
                _ => return Ok(from),
            };
        }
        Err(Error::new("a quote opens here and never closes").at(line_after(&bytes[..open])))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn reads_what_the_csv_crate_writes(
            rows in prop::collection::vec(prop::collection::vec("[aé ,;\"\n\t]{0,5}", 3), 1..5),
            delimiter in prop::sample::select(vec![b',', b';', b'\t']),
        ) {
            let mut writer = ::csv::WriterBuilder::new().delimiter(delimiter).from_writer(vec![]);
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let dialect = Dialect::new(delimiter, &crate::Layout::default());
            let (mut splitter, mut record) = (Splitter::new(&text, dialect, 0, 1), Record::default());
            for row in &rows {
                prop_assert!(splitter.read(&mut record).unwrap());
                let cells: Vec<_> = record.cells.iter().map(|cell| cell.value(dialect, true)).collect();
                prop_assert_eq!(&cells, row);
                prop_assert_eq!(record.range().end + 1, splitter.offset);
            }
            prop_assert!(!splitter.read(&mut record).unwrap());
        }

        #[test]
        fn reads_what_it_spells_in_every_dialect(
            row in prop::collection::vec("[aé ,'\"\\\\\n]{0,5}", 3),
            quote in prop::sample::select(vec![Some(b'"'), Some(b'\''), None]),
            escape in prop::sample::select(vec![Some(b'\\'), None]),
        ) {
            let dialect = Dialect { delimiter: b',', quote, escape };
            let (values, cells): (Vec<&String>, Vec<String>) =
                row.iter().filter_map(|value| Some((value, dialect.spell(value)?))).unzip();
            prop_assert!(quote.is_none() || cells.len() == 3);
            let (text, mut record) = (cells.iter().map(|it| format!("{it},")).collect::<String>() + "end", Record::default());
            prop_assert!(Splitter::new(&text, dialect, 0, 1).read(&mut record).unwrap());
            let read: Vec<_> = record.cells.iter().map(|cell| cell.value(dialect, false)).collect();
            prop_assert_eq!(&read[..read.len() - 1].iter().collect::<Vec<_>>(), &values);
            prop_assert_eq!(record.lines as usize, text.lines().count());
        }
    }
}
