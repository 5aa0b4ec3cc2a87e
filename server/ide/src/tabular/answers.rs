//! The answers to some queries as one table.

use alp_solver::QueryAnswer;
use alp_theory::{Mode, Notation, Program, Query, Symbol, Term};

use crate::{Project, wording};

/// A column for each variable, and then how the answer holds. Several queries share the columns of
/// their variables, after a first that tells them apart.
pub struct AnswerTable<'a> {
    project: &'a Project,
    variables: Vec<&'a str>,
    names_query: bool,
}

impl<'a> AnswerTable<'a> {
    pub fn new(project: &'a Project, queries: &[&'a Query]) -> AnswerTable<'a> {
        let mut variables = vec![];
        for name in queries.iter().flat_map(|query| names(query)) {
            if !variables.contains(&name) {
                variables.push(name);
            }
        }
        AnswerTable { project, variables, names_query: queries.len() > 1 }
    }

    pub fn header(&self) -> Vec<&str> {
        let how = match self.project.program.mode {
            Mode::Database => &["holds", "share", "where"][..],
            Mode::Theory => &["changes", "where"],
        };
        let query = self.names_query.then_some("query");
        query.into_iter().chain(self.variables.iter().chain(how).copied()).collect()
    }

    pub fn row(&self, query: &Query, answer: &QueryAnswer) -> Vec<String> {
        let (program, solution) = (&self.project.program, &answer.solution);
        let mut row = Vec::from_iter(self.names_query.then(|| query.text.clone()));
        row.extend(self.variables.iter().map(|&wanted| {
            let bound = names(query).zip(&answer.bindings).find(|&(name, _)| name == wanted);
            bound.map(|(_, term)| cell(program, term, &solution.variables)).unwrap_or_default()
        }));
        match answer.support {
            Some(support) => row.extend([
                if support.certain { "certain" } else { "possible" }.to_owned(),
                support.share.map(|share| share.to_string()).unwrap_or_default(),
            ]),
            None if solution.size() == 0 => row.push(String::new()),
            None => {
                let changes = alp_solver::Repair { conditions: vec![], ..solution.clone() };
                row.push(wording::repair(self.project, &changes, &[], Notation::Ascii, usize::MAX));
            }
        }
        row.push(solution.condition_texts(program, Notation::Ascii).join(", "));
        row
    }
}

fn names(query: &Query) -> impl Iterator<Item = &str> {
    query.answer.iter().map(|id| query.clause.variables[id.index()].name.as_str())
}

/// A symbol is its bare text, and `null` is empty, as in a loaded table.
fn cell(program: &Program, term: &Term, variables: &[String]) -> String {
    match term {
        Term::Symbol(Symbol::NULL) => String::new(),
        Term::Symbol(symbol) => program.values.name(*symbol).to_owned(),
        _ => program.printer(variables, Notation::Ascii).term(term),
    }
}
