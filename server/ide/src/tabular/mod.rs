//! Violations and answers as the rows of a table, for `--format csv`.
//!
//! `violations` has a row for each place that states a fact of a violation, and `answers` one for
//! each answer. [`record`] makes a line of CSV of either.

mod answers;
mod violations;

pub use self::answers::AnswerTable;
pub use self::violations::{VIOLATION_HEADER, violating_rows};

/// One line, with its line end. The cells are written as in a repaired file, so that a spreadsheet
/// runs none as a formula, and `#load` reads each as it was.
pub fn record(cells: &[impl AsRef<str>]) -> String {
    let mut line = String::new();
    for (index, cell) in cells.iter().enumerate() {
        line.extend((index > 0).then_some(','));
        line += &alp_data::csv_cell(cell.as_ref());
    }
    // Readers pass over a blank line.
    line + if matches!(cells, [only] if only.as_ref().is_empty()) { "\"\"\n" } else { "\n" }
}
