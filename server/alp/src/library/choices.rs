//! From picks and given values to one option of each conflict. Nothing is chosen for the user.

use std::str::FromStr;

use alp_ide::apply::{self, Choice};
use alp_ide::wording;
use alp_solver::sldnfa::Witness;
use alp_solver::{Answer, Group};

use crate::Control;

/// Which repair to carry out. The default serves where each conflict has only one option.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Choices {
    pub picks: Vec<Pick>,
    /// An invented value that is not given becomes a placeholder.
    pub values: Vec<Given>,
    /// Go on despite the warnings that the project is not read as it was meant.
    pub force: bool,
    /// Bounds the check that the repair satisfies the constraints.
    pub control: Control,
}

/// Conflicts and options are counted from 1, as `alp repair` prints them. It parses as `--pick` does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pick {
    /// The first option of each conflict that no other pick names.
    First,
    /// This option, where just one conflict has several.
    Only(usize),
    Of {
        conflict: usize,
        option: usize,
    },
}

/// A value for an invented one. It parses from `Y=logic`, or `2:Y=logic` for conflict 2.
#[derive(Clone, Debug)]
pub struct Given {
    conflict: Option<usize>,
    name: String,
    value: Witness,
}

impl Choices {
    /// The first option of every conflict.
    pub fn first() -> Choices {
        Choices { picks: vec![Pick::First], ..Choices::default() }
    }

    /// The least [`crate::Options::limit`] under which the picks are listed, and a lone option is
    /// known to be the only one.
    pub fn least_limit(&self) -> usize {
        self.picks.iter().map(Pick::option).fold(2, usize::max)
    }
}

pub(super) fn choices(
    answer: &Answer,
    picks: &[Pick],
    given: &[Given],
) -> Result<Vec<Choice>, String> {
    let groups = &answer.groups;
    let open: Vec<usize> = (0..groups.len()).filter(|&at| !is_forced(&groups[at])).collect();
    let options = picked(groups, &open, picks)?;
    let undecided: Vec<usize> = open.into_iter().filter(|&at| options[at].is_none()).collect();
    if !undecided.is_empty() && !picks.contains(&Pick::First) {
        return Err(undecided_message(&undecided));
    }
    let mut choices = vec![];
    for (group, option) in options.into_iter().enumerate() {
        let option = option.unwrap_or(0);
        let listed = groups[group].options.len();
        let repair = groups[group].options.get(option).ok_or_else(|| {
            let listed = wording::plural(listed, "option");
            format!("conflict {} has {listed}, and so no option {}", group + 1, option + 1)
        })?;
        choices.push(Choice { group, option, values: vec![None; repair.variables.len()] });
    }
    given.iter().try_for_each(|given| given.assign(groups, &mut choices))?;
    Ok(choices)
}

impl Pick {
    fn option(&self) -> usize {
        match *self {
            Pick::First => 1,
            Pick::Only(option) | Pick::Of { option, .. } => option,
        }
    }
}

impl FromStr for Pick {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Pick, &'static str> {
        let pick = match text.split_once(['=', ':']) {
            Some((conflict, option)) => (ordinal(conflict).zip(ordinal(option)))
                .map(|(conflict, option)| Pick::Of { conflict, option }),
            None if text == "first" => Some(Pick::First),
            None => ordinal(text).map(Pick::Only),
        };
        pick.ok_or("expected `first`, or a conflict and its option, as in 2=3")
    }
}

impl Given {
    fn assign(&self, groups: &[Group], choices: &mut [Choice]) -> Result<(), String> {
        let Given { conflict, name, value } = self;
        let mut slots = choices.iter_mut().filter_map(|choice| {
            let variables = &groups[choice.group].options[choice.option].variables;
            let index = variables.iter().position(|variable| variable == name)?;
            let meant = conflict.is_none_or(|conflict| conflict == choice.group + 1);
            meant.then(|| (choice.group + 1, &mut choice.values[index]))
        });
        match (slots.next(), slots.next()) {
            (None, _) => Err(format!("no picked option invents a value `{name}` there")),
            (Some((first, _)), Some(_)) => Err(format!(
                "several conflicts invent a `{name}`; say which, as in `--value {first}:{name}=...`"
            )),
            (Some((_, slot)), None) => match slot.replace(value.clone()) {
                Some(_) => Err(format!("`{name}` is given two values")),
                None => Ok(()),
            },
        }
    }
}

impl FromStr for Given {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Given, &'static str> {
        const FORM: &str = "expected a name and its value, as in Y=logic or 2:Y=logic";
        let (target, value) =
            text.split_once('=').filter(|(_, v)| !v.trim().is_empty()).ok_or(FORM)?;
        let (conflict, name) = match target.split_once(':') {
            Some((conflict, name)) => (Some(ordinal(conflict).ok_or(FORM)?), name),
            None => (None, target),
        };
        Ok(Given { conflict, name: name.trim().to_owned(), value: apply::parse_value(value) })
    }
}

fn ordinal(text: &str) -> Option<usize> {
    text.trim().parse().ok().filter(|&number| number > 0)
}

fn is_forced(group: &Group) -> bool {
    group.options.len() == 1 && group.complete()
}

/// By group, the index of the option that a pick names.
fn picked(groups: &[Group], open: &[usize], picks: &[Pick]) -> Result<Vec<Option<usize>>, String> {
    let mut options = vec![None; groups.len()];
    for pick in picks {
        let conflict = match (*pick, open) {
            (Pick::First, _) => continue,
            (Pick::Of { conflict, .. }, _) => conflict,
            (Pick::Only(_), []) => 1,
            (Pick::Only(_), [only]) => only + 1,
            (Pick::Only(option), [first, ..]) => {
                return Err(format!(
                    "several conflicts have options; say which, as in `--pick {}={option}`",
                    first + 1
                ));
            }
        };
        let slot = options.get_mut(conflict.wrapping_sub(1)).ok_or_else(|| {
            let all = wording::plural(groups.len(), "conflict");
            format!("there is no conflict {conflict}: the file has {all}")
        })?;
        let option = pick.option().checked_sub(1).ok_or("options are counted from 1")?;
        if slot.replace(option).is_some() {
            return Err(format!("conflict {conflict} is picked twice"));
        }
    }
    Ok(options)
}

fn undecided_message(undecided: &[usize]) -> String {
    let first = undecided[0] + 1;
    let subject = match undecided.len() - 1 {
        0 => format!("conflict {first} has"),
        more => format!("conflict {first} and {} more have", wording::number(more)),
    };
    format!(
        "{subject} several options, which `alp repair` lists; take one with `--pick {first}=OPTION`, \
         or the first of each with `--pick first`"
    )
}
