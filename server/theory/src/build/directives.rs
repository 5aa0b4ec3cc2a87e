//! The first pass: directives and declarations, which hold wherever they stand.

use alp_syntax::Number;
use alp_syntax::ast::{Name, Restriction, Signature, StatementKind};
use rustc_hash::FxHashMap;

use super::{Builder, File, PendingLoad};
use crate::{Criterion, Diagnostic, Kind, Load, LoadId, Location, Mode, Predicate, SourceId};

impl Builder<'_> {
    pub(super) fn read_directives(&mut self) {
        for (name, arity) in self.files.iter().flat_map(|file| file.parse.signatures()) {
            self.declared.insert(self.names.predicate(name, *arity));
        }
        for (&location, signatures) in &*self.abducibles.clone() {
            for &(name, arity) in signatures {
                self.declare(name, arity, Kind::Abducible, location);
            }
        }
        let mut preferred = None;
        let mut trusted = FxHashMap::default();
        for (file, statement) in self.statements() {
            let location = file.at(statement.span);
            match &statement.kind {
                StatementKind::Abducible(Signature { name, arity }) => {
                    self.declare(&name.text, *arity, Kind::Abducible, location)
                }
                StatementKind::Defined(Signature { name, arity }) => {
                    self.declare(&name.text, *arity, Kind::Defined, location)
                }
                StatementKind::Prefer(name) => self.prefer(file, name, &mut preferred),
                StatementKind::Source { name, trust } => {
                    self.source(name, *trust, location, &mut trusted)
                }
                StatementKind::Relation { name, columns } => self.relation(file, name, columns),
                StatementKind::Restrict(restriction, signature) => {
                    let predicate = self.signature(signature);
                    predicate.may_insert &= *restriction == Restriction::NoRetract;
                    predicate.may_retract &= *restriction == Restriction::NoInsert;
                    predicate.restrictions.push(location);
                }
                StatementKind::Load(load) => {
                    self.loads.push(PendingLoad {
                        id: LoadId(self.loads.len() as u32),
                        location,
                        load,
                    });
                    self.names.program.loads.push(Load {
                        location,
                        predicate: None,
                        cells: vec![],
                    });
                }
                _ => {}
            }
        }
        self.source_marks.sort_unstable();
        self.load_sources = self.loads.iter().map(|load| self.source_at(load.location)).collect();
        if let (Some(location), Criterion::None, Mode::Database) =
            (preferred, self.names.program.criterion, self.names.program.mode)
        {
            let message = "`none` is for theories, and this file declares no abducible";
            self.report(Diagnostic::error("criterion", location, message).with_help(
                "a database has endlessly many repairs; `inclusion` gives the minimal ones",
            ));
        }
    }

    /// Someone who fixes a view, or a relation inside `db(...)`, would trust a promise that is not kept.
    pub(super) fn report_idle_restrictions(&mut self) {
        let program = &self.names.program;
        let help = match program.mode {
            Mode::Database => "a view changes with the relations in its rules; restrict those",
            Mode::Theory => {
                "in a theory only abducibles change; forbid one with a denial such as `:- retract(p(_)).`"
            }
        };
        let defined =
            program.predicate_ids().filter(|&id| program.predicate(id).kind == Kind::Defined);
        let warnings = defined.flat_map(|id| {
            let message = format!(
                "this has no effect, because `{}` is not a stored relation",
                program.name(id)
            );
            program.predicate(id).restrictions.iter().map(move |&location| {
                Diagnostic::warning("declaration", location, &message).with_help(help)
            })
        });
        warnings.collect::<Vec<_>>().into_iter().for_each(|warning| self.report(warning));
    }

    fn signature(&mut self, signature: &Signature) -> &mut Predicate {
        let id = self.names.predicate(&signature.name.text, signature.arity);
        self.names.get_mut(id)
    }

    fn declare(&mut self, name: &str, arity: usize, kind: Kind, location: Location) {
        if kind == Kind::Abducible {
            self.names.program.mode = Mode::Theory;
        }
        let id = self.names.predicate(name, arity);
        self.declared.insert(id);
        let before = std::mem::replace(&mut self.names.get_mut(id).kind, kind);
        if ![Kind::Stored, kind].contains(&before) {
            let message = format!("`{name}/{arity}` is declared both abducible and defined");
            self.report(Diagnostic::error("declaration", location, message));
        }
    }

    /// The root file's choice overrides that of a file that it includes.
    fn prefer(&mut self, file: File<'_>, name: &Name, first: &mut Option<Location>) {
        let location = file.at(name.span);
        let Some(criterion) = Criterion::from_name(&name.text) else {
            let known =
                Criterion::ALL.map(|criterion| format!("`{}`", criterion.name())).join(", ");
            let error = Diagnostic::error(
                "criterion",
                location,
                format!("`{}` is not a criterion", name.text),
            );
            return self.report(error.with_help(format!("the criteria are {known}")));
        };
        match *first {
            None => (*first, self.names.program.criterion) = (Some(location), criterion),
            Some(first) if first.file == file.id && criterion != self.names.program.criterion => {
                let error = Diagnostic::error(
                    "criterion",
                    location,
                    "this file already prefers another criterion",
                );
                self.report(error.with_related(first, "chosen here"));
            }
            Some(_) => {}
        }
    }

    fn source(
        &mut self,
        name: &Name,
        trust: Option<Number>,
        location: Location,
        trusted: &mut FxHashMap<SourceId, Location>,
    ) {
        let id = self.names.source(&name.text);
        self.source_marks.push((location, id));
        let Some(trust) = trust else { return };
        let earlier = std::mem::replace(&mut self.names.program.sources[id.index()].trust, trust);
        if let Some(other) = trusted.insert(id, location)
            && earlier != trust
        {
            let message = format!("source `{}` already has trust {earlier}", name.text);
            self.report(
                Diagnostic::error("declaration", location, message)
                    .with_related(other, "given here"),
            );
        }
    }
}
