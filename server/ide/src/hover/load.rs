//! The hover on a `#load`: the columns, the number of rows, and the first few.

use alp_data::Sense;
use alp_syntax::{Constant, write_symbol};
use alp_theory::LoadId;

use crate::{Markup, Project, wording};

const ROWS: usize = 5;
const COLUMNS: usize = 8;
const CELL_WIDTH: usize = 24;

/// Empty when the file could not be read.
pub fn hover(project: &Project, load: LoadId, markdown: bool) -> String {
    let Some(loaded) = project.tables.get(load) else { return String::new() };
    let (selection, table) = (&loaded.selection, loaded.table());
    let mut markup = Markup::new(markdown);
    let path = project.sources.path(loaded.file);
    markup.code(&path.file_name().unwrap_or_default().to_string_lossy());
    let rows = wording::plural(table.rows() as usize, "row");
    markup.text(&format!(": {rows} ({})", table.description()));
    let names = selection.names();
    markup.paragraph().text(&format!("{}: ", wording::plural(names.len(), "column")));
    let with_type = |(index, name): (usize, &String)| match selection.sense(index) {
        Sense::Typed(column_type) => format!("{name} {}", column_type.name()),
        _ => name.clone(),
    };
    let columns: Vec<String> = names.iter().enumerate().map(with_type).collect();
    markup.code(&wording::shorten(&columns.join(", "), 1000));

    let mut lines = vec![names.iter().take(COLUMNS).cloned().collect::<Vec<String>>()];
    let stating = (0..table.rows().min(1000)).filter(|&row| selection.states(row)).take(ROWS);
    lines.extend(stating.map(|row| selection.cells(row).take(COLUMNS).map(cell_text).collect()));
    if lines.len() > 1 {
        markup.block(&aligned(&lines, if names.len() > COLUMNS { "…" } else { "" }));
    }
    markup.finish()
}

fn cell_text(cell: Constant<'_>) -> String {
    let mut text = String::new();
    match cell {
        Constant::Number(number) => text = number.to_string(),
        Constant::Symbol(symbol) => write_symbol(&mut text, &wording::shorten(&symbol, CELL_WIDTH)),
    }
    text
}

fn aligned(lines: &[Vec<String>], rest: &str) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let line = |cells: &Vec<String>| {
        let pad = |(at, cell)| format!("{cell:<0$}  ", width(at).unwrap_or(0));
        let padded: String = cells.iter().enumerate().map(pad).collect();
        (padded + rest).trim_end().to_owned()
    };
    lines.iter().map(line).collect::<Vec<String>>().join("\n")
}
