//! Writes a first theory beside some tables, and has the client open it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{MessageType, Url};
use serde_json::json;

use super::arguments::{Arguments, Outcome};
use crate::lsp::state::documents::file_path;
use crate::lsp::state::server::Server;
use crate::lsp::work::progress::Reporter;

pub(super) async fn run(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let named =
        arguments.tables.iter().chain(arguments.uri.iter().filter(|_| arguments.tables.is_empty()));
    let path = |uri: &Url| file_path(uri).ok_or_else(|| format!("{uri} is not a file on disk."));
    let tables = named.map(path).collect::<Outcome<Vec<PathBuf>>>()?;
    let target = target(&tables).ok_or("Name the `tables` to load.")?;
    let uri = Url::from_file_path(&target).map_err(|()| "The theory would have no address.")?;
    let reporter = Reporter::of_command(server, "Reading the tables");
    let write = move |_: &_| {
        let draft = alp_ide::init::draft(&tables, target.parent().unwrap_or(&target))?;
        draft.write(&target).map(|()| draft)
    };
    let written = server.pools.commands.run(write).await?;
    drop(reporter);
    let draft = written.map_err(|error| format!("No theory was written: {error}."))?;
    server.show(uri.clone(), None).await;
    if !draft.skipped.is_empty() {
        server.tell(MessageType::WARNING, format!("Not loaded: {}.", draft.skipped.join("; ")));
    }
    Ok(json!({"uri": uri}))
}

/// A free name beside the first table: after it if it is alone, and else after the folder.
fn target(tables: &[PathBuf]) -> Option<PathBuf> {
    let first = tables.first()?;
    let folder: &Path = if first.is_dir() { first } else { first.parent()? };
    let namesake = if tables.len() == 1 { first } else { folder };
    let stem = namesake.file_stem().map_or("theory".into(), |stem| stem.to_string_lossy());
    let names = [format!("{stem}.alp")]
        .into_iter()
        .chain((2..).map(|number| format!("{stem}-{number}.alp")));
    names.map(|name| folder.join(name)).find(|path| path.symlink_metadata().is_err())
}
