//! The encoding of text that is not UTF-8 and has no mark.
//!
//! Windows-1252 is taken where it makes sense. Any other is only ever suggested, with a sample of
//! what it would give, because a detector can be wrong and the user can see that.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, WINDOWS_1252};

use super::{Text, binary, decode_as, line_after};
use crate::{Error, Note};

/// The detector is slow, and needs no more than this.
const SAMPLE_BYTES: usize = 32 << 10;

/// Any bytes are valid Windows-1252, so this refuses those that no Western text would hold.
pub(super) fn decode_western(bytes: &[u8]) -> Result<String, Error> {
    let control = |byte: &u8| matches!(byte, 0..=8 | 14..=25);
    if bytes.iter().any(control) {
        return Err(binary());
    }
    if let Some(at) = foreign_byte(bytes) {
        let message = "the text is not UTF-8, and makes no sense as Windows-1252";
        return Err(advised(message, bytes, at));
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    let at = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    let message = "this line is not UTF-8, though other text in the file is";
    match valid {
        0 => decode_as(WINDOWS_1252, bytes),
        // Text in another encoding has such sequences only by chance.
        _ if valid * 2 < invalid => Err(advised(message, bytes, at)),
        _ => {
            Err(Error::new(format!("{message}; mend it in an editor")).at(line_after(&bytes[..at])))
        }
    }
}

impl Text {
    /// For a text that was taken for Windows-1252, a note if another encoding is likelier.
    pub(crate) fn doubt(&self) -> Option<Note> {
        let bytes =
            (self.encoding.charset == WINDOWS_1252).then(|| WINDOWS_1252.encode(&self.text).0)?;
        let (sample, at) = (sample(&bytes), bytes.iter().position(|byte| !byte.is_ascii())?);
        let likelier = detect(&sample);
        let (ours, theirs) =
            (decode_as(WINDOWS_1252, &sample).ok()?, decode_as(likelier, &sample).ok()?);
        // A letter or two prove nothing, however often they occur.
        let mut differing: Vec<char> = ours.chars().filter(|&c| !theirs.contains(c)).collect();
        differing.sort_unstable();
        differing.dedup();
        (differing.len() > 2 && makes_sense(&theirs)).then_some(())?;
        let (ours, theirs) =
            words(&ours).zip(words(&theirs)).find(|(ours, theirs)| ours != theirs)?;
        let name = likelier.name();
        let message = format!(
            "the text is read as Windows-1252, with `{ours}`, but looks like {name}, with `{theirs}`"
        );
        let error = Error::new(message).at(line_after(&bytes[..at]));
        Some(Note {
            error: error.or_say(option(likelier)).or_say(option(WINDOWS_1252)),
            is_warning: true,
        })
    }
}

/// The detector does not know the Mac's old encoding, in which spreadsheets still save.
fn advised(message: &str, bytes: &[u8], at: usize) -> Error {
    let sample = sample(bytes);
    let reading = |charset: &'static Encoding| {
        let text = decode_as(charset, &sample).ok().filter(|text| makes_sense(text))?;
        decode_as(charset, bytes).ok()?;
        Some((charset, words(&text).next()?))
    };
    let error = match [detect(&sample), MACINTOSH].into_iter().find_map(reading) {
        Some((charset, word)) => {
            Error::new(format!("{message}; as {} it has `{word}`", charset.name()))
                .or_say(option(charset))
        }
        None => Error::new(format!("{message}; save it as UTF-8, or name its encoding")),
    };
    error.at(line_after(&bytes[..at]))
}

fn option(charset: &'static Encoding) -> String {
    format!("encoding = \"{}\"", charset.name().to_lowercase())
}

/// The first stretches between delimiters and line ends that are not all ASCII. No encoding that the
/// detector knows has those bytes inside a character.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = vec![];
    for stretch in bytes.split(|byte| b"\r\n\t,;".contains(byte)).filter(|it| !it.is_ascii()) {
        sample.extend(stretch.iter().chain(b"\n"));
        if sample.len() > SAMPLE_BYTES {
            break;
        }
    }
    sample
}

fn detect(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(2 * SAMPLE_BYTES)], false);
    detector.guess(None, Utf8Detection::Deny)
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split([' ', '\n', '"']).filter(|word| !word.is_ascii());
    words.map(|word| word.chars().take(24).collect())
}

/// It has no control character, and no capital, sign or other script inside a Latin word.
fn makes_sense(text: &str) -> bool {
    let chars: Vec<char> = text.chars().collect();
    let is_small_latin =
        |c: char| c.is_ascii() || c.is_lowercase() && c < 'ʰ' || "’´·–—\u{a0}".contains(c);
    let is_odd = |it: &[char]| {
        it[0].is_ascii_alphabetic() && !is_small_latin(it[1]) && it[2].is_ascii_lowercase()
    };
    !chars.iter().any(|c| c.is_control() && !c.is_ascii()) && !chars.windows(3).any(is_odd)
}

/// Finds an unassigned byte, a whole word outside ASCII, or a sign where a small letter belongs.
fn foreign_byte(bytes: &[u8]) -> Option<usize> {
    let invalid = |run: &[u8]| std::str::from_utf8(run).is_err_and(|e| e.error_len().is_some());
    let mut start = 0;
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let in_word = bytes[..start].last().is_some_and(u8::is_ascii_alphabetic)
            && bytes.get(start + run.len()).is_some_and(u8::is_ascii_lowercase);
        let strange = |byte: &u8| match byte {
            0x81 | 0x8D | 0x8F | 0x90 | 0x9D => true,
            0x82..=0x84 | 0x86..=0x8C | 0x8E | 0x98 | 0x9B | 0x9F | 0xA1..=0xA6 | 0xB3 => in_word,
            _ => false,
        };
        let letters = run.iter().filter(|&&byte| byte >= 0xC0).count();
        let word = letters >= 5 || (run.len() >= 4 && letters < run.len() && letters > 1);
        if (word || run.iter().any(strange)) && invalid(run) {
            return Some(start);
        }
        start += run.len();
    }
    None
}
