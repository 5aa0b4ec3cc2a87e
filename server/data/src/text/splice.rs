//! Edits to a text as edits to its bytes.
//!
//! Decoding and encoding again is no round trip: Shift_JIS and Big5 have two codes for some
//! characters, and codes that can only be read. So only new text is encoded, and the rest is copied.

use alp_syntax::TextEdit;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::{Encoding, Text};
use crate::Error;

impl Text {
    /// The bytes after the edits, where `bytes` are those of the file. They must hold this text.
    pub(crate) fn splice(&self, bytes: &[u8], edits: &[TextEdit]) -> Result<Vec<u8>, Error> {
        if Text::decode(bytes.to_vec(), Some(self.encoding))? != *self {
            return Err(Error::changed());
        }
        let after = TextEdit::apply_all(edits, &self.text);
        let charset = self.encoding.charset;
        if charset.is_single_byte() || [UTF_8, UTF_16LE, UTF_16BE].contains(&charset) {
            // These have one code for each character.
            return self.encoding.encode(&after);
        }
        let mut edits: Vec<&TextEdit> = edits.iter().collect();
        edits.sort_by_key(|edit| edit.span);
        let mut decoder = charset.new_decoder_without_bom_handling();
        let (mut read, mut decoded, mut scratch) = (0, 0, [0; 32]);
        let mut byte_of = |offset: u32| {
            while decoded < offset as usize && read < bytes.len() {
                decoded += decoder.decode_to_utf8(&bytes[read..=read], &mut scratch, false).2;
                read += 1;
            }
            read
        };
        let (mut spliced, mut copied) = (Vec::with_capacity(bytes.len()), 0);
        for edit in edits {
            spliced.extend(&bytes[copied..byte_of(edit.span.start)]);
            spliced.extend(self.encoding.encode(&edit.text)?);
            copied = byte_of(edit.span.end);
        }
        spliced.extend(&bytes[copied..]);
        // An encoding with shift states can give the bytes after an edit another meaning.
        match Text::decode(spliced.clone(), Some(self.encoding)) {
            Ok(read) if read.text == after => Ok(spliced),
            _ => Err(Error::new(format!(
                "the change cannot be made in its encoding, {}; save it as UTF-8 first",
                self.encoding.name()
            ))),
        }
    }

    /// The text that the file would be read as after the edits, with this `encoding` option.
    pub fn edited(&self, edits: &[TextEdit], stated: Option<Encoding>) -> Result<Text, Error> {
        let text = TextEdit::apply_all(edits, &self.text);
        if stated != Some(self.encoding) {
            return Text::decode(self.encoding.encode(&text)?, stated);
        }
        edits.iter().try_for_each(|edit| self.encoding.encode(&edit.text).map(drop))?;
        Ok(Text { text, encoding: self.encoding })
    }
}
