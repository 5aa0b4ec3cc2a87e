//! Certain and possible answers in a database, and abductive ones in a theory.

use std::time::{Duration, Instant};

use alp_ide::{Sources, diagnostics, explain, wording};
use alp_solver::{QueryAnswer, QueryAnswers, Remarks, Settings};
use alp_theory::{Mode, Notation, Program, Query};

use super::diagnostic::notes;
use super::on_deep_stack;
use crate::{Changes, Criterion, Diagnostic, Error, Options, Project, Status, Stop};

/// How long to search for any solution of a theory whose queries have none.
const PROBE: Duration = Duration::from_secs(1);

/// What came of one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answers {
    /// The formula as written.
    pub query: String,
    /// Of the project: a query with no answers leaves it `Consistent` or `Repairable`.
    pub status: Status,
    pub answers: Vec<Answer>,
    pub ranges: Vec<Range>,
    /// Whether every answer is listed.
    pub is_complete: bool,
    pub stop: Option<Stop>,
    /// The warnings that bear on the answers.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// Each variable of the query, and its value as ALP text.
    pub bindings: Vec<(String, String)>,
    /// Whether it holds after every preferred repair of a database, and not just after some.
    pub is_certain: bool,
    /// The fraction of those repairs after which it holds, if they can be counted.
    pub share: Option<f64>,
    /// The conditions on its invented values; in a theory, also what it assumes.
    pub changes: Changes,
}

/// How far an aggregate differs between the preferred repairs. Values are ALP text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Range {
    pub variable: String,
    /// Each variable of the query that is no aggregate.
    pub bindings: Vec<(String, String)>,
    pub least: String,
    pub greatest: String,
}

/// What came of all the queries, in the types of the crates below.
#[derive(Debug)]
#[non_exhaustive]
pub struct Solved<'a> {
    /// The gravest of the queries' statuses.
    pub status: Status,
    pub results: Vec<(&'a Query, QueryAnswers)>,
    /// For each of the results.
    pub ranges: Vec<Vec<Range>>,
    pub diagnostics: Vec<alp_theory::Diagnostic>,
}

impl Project {
    /// Answers one formula. The program is built again with it, so for a large project and one
    /// query, [`Project::open_with_query`] is quicker.
    ///
    /// ```
    /// let project = alp::Project::from_text(
    ///     "gate(ba1, a). gate(lh2, b). gate(lh2, c). gate(F, A), gate(F, B) -> A = B.",
    /// );
    /// let found = project.query("gate(Flight, _Gate), _Gate \\= c", &alp::Options::default())?;
    /// let shares: Vec<_> = found.answers.iter().map(|it| (&*it.bindings[0].1, it.share)).collect();
    /// assert_eq!(shares, [("ba1", Some(1.0)), ("lh2", Some(0.5))]);
    /// # Ok::<(), alp::Error>(())
    /// ```
    pub fn query(&self, formula: &str, options: &Options<'_>) -> Result<Answers, Error> {
        Ok(self.with_query(formula).queries(options)?.remove(0))
    }

    /// Answers each `?-` of the files. It is an error that there is none.
    pub fn queries(&self, options: &Options<'_>) -> Result<Vec<Answers>, Error> {
        let program = &self.inner.program;
        let solved = self.queries_in_detail(options, |query, settings| {
            alp_solver::collect_query(program, query, settings)
        })?;
        let diagnostics = Diagnostic::all(&self.inner, &solved.diagnostics);
        let answers = |((query, found), ranges): ((&Query, QueryAnswers), _)| Answers {
            query: query.text.clone(),
            status: if found.status == Status::Unrepairable {
                solved.status.clone()
            } else {
                found.status
            },
            answers: found
                .answers
                .iter()
                .map(|answer| Answer::of(program, query, answer))
                .collect(),
            ranges,
            is_complete: found.complete,
            stop: found.stop,
            diagnostics: diagnostics.clone(),
        };
        Ok(on_deep_stack(|| solved.results.into_iter().zip(solved.ranges).map(answers).collect()))
    }

    /// As [`Project::queries`], but the caller runs the solver on each, and so can stream the answers.
    pub fn queries_in_detail(
        &self,
        options: &Options<'_>,
        mut solve: impl FnMut(&Query, &Settings<'_>) -> (QueryAnswers, Remarks),
    ) -> Result<Solved<'_>, Error> {
        let (settings, queries) = (self.settings(options)?, self.chosen_queries()?);
        on_deep_stack(|| {
            let (mut ranges, mut remarked) = (vec![], vec![]);
            let timed = |&query| {
                let started = Instant::now();
                let (found, remarks) = solve(query, &settings);
                ranges.push(Range::all(&self.inner.program, query, &remarks));
                remarked.extend(notes(&remarks, found.stop.is_some()));
                tracing::info!(status = wording::status(&found.status), took = ?started.elapsed(), "answered a query");
                (query, found)
            };
            let results: Vec<(&Query, QueryAnswers)> = queries.iter().map(timed).collect();
            let statuses = || results.iter().map(|(_, found)| &found.status);
            let status = overall(&self.inner.program, statuses(), &settings);
            let mut found = self.diagnostics_after(statuses());
            diagnostics::merge(&mut found, explain::undefined(&self.inner, &queries));
            remarked.dedup();
            found.extend(remarked);
            if status == Status::Unrepairable {
                found.extend(explain::unrepairable(&self.inner, &settings.control));
            }
            Ok(Solved { status, results, ranges, diagnostics: found })
        })
    }

    /// The queries that [`Project::queries`] answers, in the types of the crates below.
    pub fn chosen_queries(&self) -> Result<Vec<&Query>, Error> {
        let project = &self.inner;
        let given = project.sources.texts().last().filter(|_| self.has_added_query);
        if given.is_some_and(|file| file.parse.statements().len() + file.parse.facts().len() != 1) {
            return Err(Error::Usage("a query is one formula, such as 'teaches(C, T)'".into()));
        }
        let wanted = |query: &&Query| given.is_none_or(|file| file.id == query.location.file);
        let queries: Vec<&Query> = project.program.queries.iter().filter(wanted).collect();
        if queries.is_empty() {
            let file = project.sources.path(Sources::ROOT).display();
            return Err(Error::Usage(format!(
                "`{file}` has no query: write one after `?-`, or give one with -q"
            )));
        }
        Ok(queries)
    }
}

impl Answer {
    fn of(program: &Program, query: &Query, answer: &QueryAnswer) -> Answer {
        let printer = program.printer(&answer.solution.variables, Notation::Ascii);
        let names = query.answer.iter().map(|id| query.clause.variables[id.index()].name.clone());
        Answer {
            bindings: names.zip(answer.bindings.iter().map(|term| printer.term(term))).collect(),
            is_certain: answer.support.is_some_and(|support| support.certain),
            share: answer.support.and_then(|support| support.share),
            changes: Changes::of(program, &answer.solution),
        }
    }
}

impl Range {
    /// From the types of the crates below.
    pub fn all(program: &Program, query: &Query, remarks: &Remarks) -> Vec<Range> {
        let printer = program.printer(&[], Notation::Ascii);
        let name = |at: usize| query.clause.variables[query.answer[at].index()].name.clone();
        let range = |range: &alp_solver::Range| Range {
            variable: name(range.variable),
            bindings: (range.bindings.iter().enumerate())
                .filter_map(|(at, value)| Some((name(at), printer.term(value.as_ref()?))))
                .collect(),
            least: printer.term(&range.least),
            greatest: printer.term(&range.greatest),
        };
        remarks.ranges.iter().map(range).collect()
    }
}

/// `N from 2 to 3 where C = ai`
impl std::fmt::Display for Range {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} from {} to {}", self.variable, self.least, self.greatest)?;
        self.bindings.iter().enumerate().try_for_each(|(at, (name, value))| {
            write!(out, "{} {name} = {value}", if at == 0 { " where" } else { "," })
        })
    }
}

/// The gravest status. In a theory, "this query has no solution" is an answer like any other,
/// unless the theory itself has none.
fn overall<'a>(
    program: &Program,
    mut statuses: impl Iterator<Item = &'a Status> + Clone,
    settings: &Settings<'_>,
) -> Status {
    let gravity = |status: &&Status| match status {
        Status::Consistent | Status::Repairable => 0,
        Status::Unrepairable => 1,
        Status::Unknown => 2,
        Status::Floundered(_) | Status::Invalid(_) => 3,
    };
    match statuses.clone().max_by_key(gravity) {
        Some(Status::Unrepairable) if program.mode == Mode::Theory => {
            let probe = Settings {
                criterion: Criterion::None,
                limit: Some(1),
                control: settings.control.with_timeout(PROBE),
                ..settings.clone()
            };
            let hopeless = statuses.all(|status| *status == Status::Unrepairable)
                && alp_solver::repair(program, &probe).status == Status::Unrepairable;
            if hopeless { Status::Unrepairable } else { Status::Repairable }
        }
        status => status.cloned().unwrap_or(Status::Unknown),
    }
}
