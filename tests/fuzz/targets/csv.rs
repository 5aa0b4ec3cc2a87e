//! Any bytes give an error, or a table whose every cell can be read.

#![no_main]

use std::sync::Arc;

use alp_data::{Layout, Ragged, Request, Selection, Table, Text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = Text::decode(bytes.to_vec(), None) else { return };
    for ragged in [None, Some(Ragged::Pad), Some(Ragged::Skip)] {
        let layout = Layout { ragged, ..Layout::default() };
        let Ok(table) = Table::from_csv(text.clone(), &layout).map(Arc::new) else { continue };
        let Ok(selection) = Selection::new(table.clone(), &Request::default()) else { continue };
        for row in 0..table.rows() {
            assert_eq!(selection.cells(row).count(), selection.names().len());
            table.place(row);
        }
    }
});
