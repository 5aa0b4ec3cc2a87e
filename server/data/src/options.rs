//! What a user can say about a file that does not speak for itself.

use crate::Encoding;

/// How a CSV file divides into cells. What is not stated is found from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    pub encoding: Option<Encoding>,
    /// An ASCII character.
    pub delimiter: Option<u8>,
    pub header: Option<Header>,
    pub ragged: Option<Ragged>,
    /// Blanks around an unquoted cell are part of it.
    pub keep_spaces: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Header {
    Line(u32),
    Absent,
}

/// What becomes of a row that is not as wide as the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ragged {
    /// Missing cells are empty. A row that is too wide is still an error.
    Pad,
    Skip,
}

/// What the text of a cell stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Meaning {
    pub decimal_comma: Option<bool>,
    pub thousands: Option<char>,
    pub day_first: Option<bool>,
    /// Texts that count as an empty cell.
    pub nulls: Vec<String>,
    /// A row with an empty cell among the chosen columns states nothing.
    pub skip_empty: bool,
}
