//! Completes the constants that have been seen in the column at the cursor.

use alp_syntax::{Argument, Role, TokenKind};
use alp_theory::{Program, Shape, Value};
use rustc_hash::FxHashSet;

use super::{Completer, CompletionKind};
use crate::wording::spelt;
use crate::words::composed::composed_facts;
use crate::words::sentence::Sentence;
use crate::words::vocabulary::MOST_ROWS;

/// An argument of every predicate or compound term with a name. The arity is not typed yet.
#[derive(PartialEq)]
struct Column {
    name: String,
    position: usize,
}

impl Completer<'_> {
    pub(super) fn constants(&mut self, index: usize) {
        let Some(column) =
            self.column(self.sentence, index).or_else(|| self.compared_column(index))
        else {
            return;
        };
        if let Some(facts) = self.facts {
            self.stored_constants(&facts.program, &column);
        }
        for sentence in self.other_statements() {
            for index in 0..sentence.words.len() {
                if sentence.words[index].role == Role::Functor(0)
                    && sentence.words[index].token.kind != TokenKind::UnclosedQuote
                    && self.column(&sentence, index).as_ref() == Some(&column)
                {
                    self.offer(spelt(&sentence.name(index)), CompletionKind::Constant, "");
                }
            }
        }
    }

    fn stored_constants(&mut self, program: &Program, column: &Column) {
        let Some(name) = program.values.find_symbol(&column.name) else { return };
        let predicates = program.predicates.iter().filter(|predicate| predicate.name == name);
        let rows = predicates.flat_map(|predicate| predicate.facts.rows());
        let composed = composed_facts(program)
            .take(MOST_ROWS)
            .filter(|it| it.name == name)
            .map(|it| it.arguments);
        let mut offered = FxHashSet::<Value>::default();
        for row in rows.take(MOST_ROWS).chain(composed) {
            let Some(&value) = row.get(column.position) else { continue };
            let fits = match program.values.shape(value) {
                Shape::Symbol(symbol) => self.fits(program.values.name(symbol)),
                Shape::Number(_) => self.typed.is_empty(),
                Shape::Compound(..) => false,
            };
            if self.list.cut_short {
                return;
            } else if fits && offered.insert(value) {
                let mut text = String::new();
                program.write_value(&mut text, value);
                self.offer(text, CompletionKind::Constant, "");
            }
        }
    }

    fn column(&self, sentence: &Sentence<'_>, index: usize) -> Option<Column> {
        let Argument { of, mut position } = sentence.words[index].parent?;
        let name = sentence.name(of).into_owned();
        if sentence.words[of].role == Role::Predicate(None) {
            let named =
                sentence.name((0..index).rfind(|&at| sentence.words[at].role == Role::Column)?);
            let columns = self.project.relation_with_columns(&name)?.columns.as_ref()?;
            position = columns.iter().position(|column| *column == named)?;
        }
        Some(Column { name, position })
    }

    /// After `X = `, the column in which `X` stands.
    fn compared_column(&self, index: usize) -> Option<Column> {
        let sentence = self.sentence;
        let variable = index.checked_sub(2)?;
        let compares = matches!(sentence.words[index - 1].token.kind, TokenKind::Compare(_));
        let mut same = (0..variable)
            .filter(|&at| compares && sentence.spelling(at) == sentence.spelling(variable));
        same.find_map(|at| self.column(sentence, at))
    }
}
