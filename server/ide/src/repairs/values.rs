//! The user's own values for those that a repair invents.

use std::collections::BTreeMap;

use alp_solver::Repair;
use alp_solver::sldnfa::Witness;
use serde::Serialize;

use super::{Choice, Repairs};
use crate::{apply, wording};

/// Both maps go by the variable's name.
#[derive(Debug, Default, Serialize)]
pub struct ValueCheck {
    pub valid: bool,
    pub errors: BTreeMap<String, String>,
    /// What would be written, placeholders included.
    pub values: BTreeMap<String, String>,
}

impl Repairs {
    /// The values given for the shown option, by variable. The list may end early.
    pub fn values(&self, conflict: usize) -> &[Option<Witness>] {
        self.choices.get(&conflict).map_or(&[], |choice| &choice.values)
    }

    /// Keeps the values if they meet the side conditions of the shown option.
    pub fn set_values(&mut self, conflict: usize, texts: &BTreeMap<String, String>) -> ValueCheck {
        let option = self.shown(conflict).cloned().unwrap_or_default();
        let typed = |name| texts.get(name).filter(|text| !text.trim().is_empty());
        let given: Vec<Option<Witness>> =
            option.variables.iter().map(|name| Some(apply::parse_value(typed(name)?))).collect();
        let unknown = texts.keys().filter(|name| !option.variables.contains(name));
        let mut errors: BTreeMap<String, String> = unknown
            .map(|name| (name.clone(), format!("this option invents no `{name}`")))
            .collect();
        match apply::values(self.project(), &option, &given) {
            Ok(all) if errors.is_empty() => {
                self.choices
                    .insert(conflict, Choice { option: self.chosen(conflict), values: given });
                let values = option.variables.into_iter().zip(all.iter().map(spell)).collect();
                return ValueCheck { valid: true, errors, values };
            }
            Ok(_) => {}
            Err(error) => errors.extend(self.blame(&option, &given, &error)),
        }
        ValueCheck { errors, ..ValueCheck::default() }
    }

    /// Blames the values that fail alone, or else all of them together.
    fn blame(
        &self,
        option: &Repair,
        given: &[Option<Witness>],
        error: &str,
    ) -> Vec<(String, String)> {
        let named =
            option.variables.iter().enumerate().filter(|&(index, _)| given[index].is_some());
        let fails_alone = |(index, name): (usize, &String)| {
            let mut alone = vec![None; given.len()];
            alone[index] = given[index].clone();
            Some((name.clone(), apply::values(self.project(), option, &alone).err()?))
        };
        let errors: Vec<(String, String)> = named.clone().filter_map(fails_alone).collect();
        if errors.is_empty() {
            return named.map(|(_, name)| (name.clone(), error.to_owned())).collect();
        }
        errors
    }
}

pub(super) fn spell(value: &Witness) -> String {
    match value {
        Witness::Number(number) => number.to_string(),
        Witness::Symbol(symbol) => wording::spelt(symbol),
    }
}
