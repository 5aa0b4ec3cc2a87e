//! Any bytes give an error, or a table whose every cell can be read and written back.

#![no_main]

use std::sync::Arc;

use alp_data::{Layout, Mark, Ragged, Request, Selection, Sense, Table, Text};
use alp_syntax::ast::ColumnType;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = Text::decode(bytes.to_vec(), None) else { return };
    let mark = |byte| Some(Mark::Character(byte));
    for (ragged, quote, escape) in [
        (None, None, None),
        (Some(Ragged::Pad), mark(b'\''), mark(b'\\')),
        (Some(Ragged::Skip), Some(Mark::Absent), mark(b'\\')),
    ] {
        let layout = Layout { ragged, quote, escape, ..Layout::default() };
        let Ok(table) = Table::from_csv(text.clone(), &layout).map(Arc::new) else { continue };
        for sense in ColumnType::ALL.map(Sense::Typed).into_iter().chain([Sense::Plain]) {
            let selection = Selection::typed(table.clone(), &Request::default(), &[sense; 4]);
            let Ok(selection) = selection else { continue };
            for row in 0..table.rows() {
                assert_eq!(selection.cells(row).count(), selection.names().len());
                table.place(row);
                for (index, cell) in selection.cells(row).enumerate() {
                    selection.spell_in(index, &cell, Some((&selection, row, index)));
                }
            }
        }
    }
});
