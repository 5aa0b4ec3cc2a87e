//! Definition, references and highlights.

use alp_syntax::Span;
use alp_theory::{File, FileId, Location};

use super::links::links;
use crate::Project;
use crate::words::entity::{Entity, EntityKind, Occurrence};
use crate::words::sentence::Access;

const MOST_DEFINITIONS: usize = 1_000;
const MOST_REFERENCES: usize = 10_000;
/// Highlights are for what is on screen, so they reach this many bytes to either side.
const HIGHLIGHT_REACH: u32 = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub location: Location,
    /// It declares or defines the name, or states a fact of it.
    pub writes: bool,
}

/// A name's declarations and rules; failing those its first fact, or else its first use.
/// A path leads to the start of its file.
pub fn definition(project: &Project, file: FileId, offset: u32) -> Vec<Location> {
    if let Some((_, target)) =
        links(project, file).into_iter().find(|(path, _)| path.touches(offset))
    {
        return vec![Location { file: target, span: Span::default() }];
    }
    let Some((entity, _)) = Entity::at(project, file, offset) else { return vec![] };
    let defining = entity.outside_facts(project).filter(|it| it.access == Access::Defines);
    let mut found: Vec<Occurrence> = defining.take(MOST_DEFINITIONS).collect();
    if found.is_empty() {
        let early: Vec<Occurrence> = entity.occurrences(project).take(MOST_DEFINITIONS).collect();
        found.extend(early.iter().find(|it| it.access == Access::States).or(early.first()));
    }
    found.iter().map(|occurrence| occurrence.location).collect()
}

/// Past the limit, it is plain facts that are left out.
pub fn references(
    project: &Project,
    file: FileId,
    offset: u32,
    with_definitions: bool,
) -> Vec<Location> {
    let Some((entity, _)) = Entity::at(project, file, offset) else { return vec![] };
    let in_facts = project.sources.texts().flat_map(|file| {
        entity.among(project, file, file.parse.facts().iter().map(|fact| fact.span))
    });
    let wanted = |occurrence: &Occurrence| with_definitions || occurrence.access != Access::Defines;
    let found = entity.outside_facts(project).chain(in_facts).filter(wanted);
    let mut locations: Vec<Location> = found.map(|it| it.location).take(MOST_REFERENCES).collect();
    locations.sort();
    locations
}

/// The first place of a name in each file that has it. A variable has none: it is no file's to share.
pub fn first_uses(project: &Project, file: FileId, offset: u32) -> Vec<Location> {
    let entity = Entity::at(project, file, offset).map(|(entity, _)| entity);
    let Some(entity) = entity.filter(|it| !matches!(it.kind, EntityKind::Variable(_))) else {
        return vec![];
    };
    let files = project.sources.texts();
    let firsts =
        files.filter_map(|file| entity.among(project, file, file.parse.spans_from(0)).next());
    firsts.map(|first| first.location).collect()
}

pub fn highlights(project: &Project, file: FileId, offset: u32) -> Vec<Reference> {
    let (Some((entity, _)), Some(parse)) =
        (Entity::at(project, file, offset), project.sources.parse(file))
    else {
        return vec![];
    };
    let near = parse.spans_from(offset.saturating_sub(HIGHLIGHT_REACH));
    let near = near.take_while(|span| span.start <= offset + HIGHLIGHT_REACH);
    let reference =
        |it: Occurrence| Reference { location: it.location, writes: it.access != Access::Uses };
    entity
        .among(project, File { id: file, parse }, near)
        .map(reference)
        .take(MOST_REFERENCES)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    /// The text marks the expected places with `«»`.
    #[track_caller]
    fn check_references(marked: &str) {
        let it = Fixture::new(marked);
        assert_eq!(it.marked(references(&it.project, it.file, it.offset, true)), it.expected);
    }

    #[track_caller]
    fn check_definition(marked: &str) {
        let it = Fixture::new(marked);
        assert_eq!(it.marked(definition(&it.project, it.file, it.offset)), it.expected);
    }

    #[test]
    fn a_predicate_is_its_name_and_arity() {
        check_references(
            "«p»(a). p(a, b). q(p(a), p). «'p'»(b). #fixed «p»/1. «$0p»(X) -> p(X) = 1.",
        );
        check_references("#relation «f»(a, b). #key «f»: a. «f$0»(1, 2). f(1). :- «f»{a: 1}.");
        check_references("abducible(«p»(_)). defined(p/2). :- not «p$0»(1).");
    }

    #[test]
    fn a_relation_inside_db_is_the_relation() {
        check_references("db(«$0t»(a)). :- fact(«t»(X)), Y = «t»(X), fact(t(X, Y)). ?- «t»(a).");
    }

    #[test]
    fn a_variable_stays_within_its_quantifier() {
        check_references("p(«X») -> q(«$0X»), (exists X: r(X)), ∀X s(X), t(«X»). u(X) -> v.");
        check_references("p(X) -> forall Y, «X»: r(«X$0»), ∃X s(X).");
        check_references(":- p(«$0_», _).");
    }

    #[test]
    fn constants_columns_and_sources() {
        check_references("p(«n₁», «'n1'», n10). n1. :- p(X), X = «$0n1».");
        check_references("#relation f(«a», b). #relation g(a). #fd f: «a» -> b. :- f{«$0a»: a}.");
        check_references("#source «$0s». p(s). #source t. #source «s» trust 1.");
    }

    #[test]
    fn half_typed_statements_and_included_files_count() {
        check_references("#include 'b.alp'.\nh(X) :- «$0p»(X), q(\n%- b.alp\n«p»(a).\n");
        check_references("h(«X») :- p(«$0X»), q(«X»");
    }

    #[test]
    fn a_definition_is_a_rule_or_declaration_or_else_the_first_fact() {
        check_definition("defined(«p»/1). p(a). «p»(X) :- q(X). :- $0p(_). p(X) -> q(X).");
        check_definition(":- $0p(_). «p»(a). p(b).");
        check_definition(":- fact($0t(_)). db(«t»(a)). db(t(b)).");
        check_definition("p(X) -> exists «Y»: q(X, $0Y).");
        check_definition("p(«X») -> q($0X).");
        check_definition("#include 'b$0.alp'.\n%- b.alp\n«»p.");
    }

    #[test]
    fn results_are_bounded_and_keep_the_constraints() {
        let it = Fixture::new(&format!("$0{}:- p(b).", "p(a).\n".repeat(20_000)));
        let found = references(&it.project, it.file, 0, true);
        assert_eq!((found.len(), found.last().unwrap().span.start), (MOST_REFERENCES, 120_003));
        let near = highlights(&it.project, it.file, 0);
        assert!(near.len() < 6_000 && near.iter().all(|reference| reference.writes));
    }
}
