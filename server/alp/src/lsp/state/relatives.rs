//! The other projects that share a name with the one at hand, whether their files are open or not.
//!
//! A name in an included file is the same name in every file that includes it. So a rename that
//! stopped at one project would break the others.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use alp_ide::{Files, Sources, language};
use lsp_types::Position;

use super::documents::Documents;
use super::snapshot::Snapshot;
use super::version::Version;
use super::view::View;
use crate::folders;

/// How many entries of a folder are looked through.
const ENTRIES: usize = 100_000;

/// The files as they stood when a request came, and the workspace's folders.
pub(crate) struct Neighbourhood {
    pub(crate) documents: Documents,
    pub(crate) folders: Vec<PathBuf>,
}

/// A project, and an offset of the name in the snapshot's file. The snapshot's facts, if it has
/// any, are the present ones.
pub(crate) struct Mention {
    pub(crate) snapshot: Snapshot,
    pub(crate) offset: u32,
}

impl Neighbourhood {
    /// The origin, and then each project that has a file in which an earlier one uses the name.
    pub(crate) fn mentions(&self, origin: Mention) -> Vec<Mention> {
        let mut uses = HashMap::new();
        origin.note_uses(&mut uses);
        let mut others = if uses.is_empty() { vec![] } else { self.includers(&origin.snapshot) };
        let mut mentions = vec![origin];
        loop {
            let shared = |(index, other): (usize, &Sources)| {
                let used = |file| Some((index, file, *uses.get(other.identity(file))?));
                other.ids().find_map(used)
            };
            let Some((index, file, offset)) = others.iter().enumerate().find_map(shared) else {
                return mentions;
            };
            let version = Version::new(others.remove(index), &self.documents);
            let snapshot = version.snapshot(file, mentions[0].snapshot.support);
            let mention = Mention { snapshot, offset };
            mention.note_uses(&mut uses);
            mentions.push(mention);
        }
    }

    /// The projects of several files, outside the origin's, whose roots are open or near it.
    fn includers(&self, origin: &Snapshot) -> Vec<Sources> {
        let own = &origin.project.sources;
        let open = self.documents.texts().map(|(_, path)| path.to_owned());
        let folder = self.folder_of(own.path(origin.file));
        let saved = folder.into_iter().flat_map(|it| folders::alp_files(it, ENTRIES).flatten());
        let mut roots: Vec<Sources> = vec![];
        for path in open.chain(saved.filter(|path| may_include(path))) {
            let identity = self.documents.identity(&path);
            if !roots.iter().chain([own]).any(|root| root.has_text(&identity))
                && let Ok(sources) = Sources::read(&path, &self.documents)
                && sources.texts().count() > 1
            {
                roots.retain(|root| !sources.has_text(root.identity(Sources::ROOT)));
                roots.push(sources);
            }
        }
        roots
    }

    /// The outermost folder of the workspace that has the file, or else its Git checkout, or else
    /// its own folder.
    fn folder_of<'a>(&'a self, file: &'a Path) -> Option<&'a Path> {
        let around = self.folders.iter().filter(|folder| file.starts_with(folder));
        let checkout = || file.ancestors().skip(1).find(|folder| folder.join(".git").exists());
        around.min().map(PathBuf::as_path).or_else(checkout).or(file.parent())
    }
}

impl Mention {
    pub(crate) fn at(view: &View, position: Position) -> Mention {
        let snapshot = view.version.snapshot(view.snapshot.file, view.snapshot.support);
        Mention { offset: snapshot.offset(position), snapshot }
    }

    /// Adds an offset of the name for each file that has it, by the file's identity.
    fn note_uses(&self, uses: &mut HashMap<PathBuf, u32>) {
        let project = &self.snapshot.project;
        for used in language::first_uses(project, self.snapshot.file, self.offset) {
            uses.entry(project.sources.identity(used.file).to_owned()).or_insert(used.span.start);
        }
    }
}

/// Spares the parsing of files that hold only facts.
fn may_include(path: &Path) -> bool {
    alp_data::read_text(path).is_ok_and(|read| read.text.contains("include"))
}
