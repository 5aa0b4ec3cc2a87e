//! Projects for tests, from one text: `$0` is the cursor, `«…»` marks what is expected, and a
//! line `%- NAME` starts another file.

use std::path::Path;

use alp_syntax::{Span, TextEdit};
use alp_theory::{FileId, Location};

use crate::{Memory, Project, Sources};

pub(crate) struct Fixture {
    pub(crate) project: Project,
    pub(crate) facts: Project,
    pub(crate) file: FileId,
    pub(crate) offset: u32,
    /// The text without its cursor.
    pub(crate) expected: String,
}

impl Fixture {
    pub(crate) fn new(marked: &str) -> Fixture {
        let (mut memory, mut cursor) = (Memory::default(), ("main.alp", 0));
        let plain = format!("main.alp\n{}", marked.replace(['«', '»'], ""));
        for file in plain.split("%- ") {
            let (name, text) = file.split_once('\n').unwrap();
            cursor = text.find("$0").map_or(cursor, |offset| (name, offset as u32));
            memory = memory.with(name, text.replace("$0", ""));
        }
        let sources = Sources::read(Path::new("main.alp"), &memory).unwrap();
        Fixture {
            file: sources.find(Path::new(cursor.0)).unwrap(),
            offset: cursor.1,
            project: Project::outline(sources.clone(), &memory),
            facts: Project::new(sources, &memory),
            expected: marked.replace("$0", ""),
        }
    }

    /// The ALP files as one text, with `«…»` around each location.
    pub(crate) fn marked(&self, locations: impl IntoIterator<Item = Location>) -> String {
        let mark = |Location { file, span }| {
            let text = format!("«{}»", self.project.excerpt(Location { file, span }));
            (file, vec![TextEdit { span, text }])
        };
        self.edited(locations.into_iter().map(mark).collect())
    }

    /// The ALP files as one text, after edits.
    pub(crate) fn edited(&self, edits: Vec<(FileId, Vec<TextEdit>)>) -> String {
        let mut all = String::new();
        for file in self.project.sources.texts() {
            if file.id != Sources::ROOT {
                all += &format!("%- {}\n", self.project.sources.path(file.id).display());
            }
            let own =
                edits.iter().filter(|(id, _)| *id == file.id).flat_map(|(_, edits)| edits.clone());
            all += &TextEdit::apply_all(&own.collect::<Vec<_>>(), file.parse.text());
        }
        all
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.project.excerpt(Location { file: self.file, span })
    }
}
