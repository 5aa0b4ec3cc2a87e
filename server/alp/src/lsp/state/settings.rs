//! The user's settings.

use std::time::Duration;

use alp_ide::diagnostics::VIOLATION_CAP;
use alp_solver::Control;
use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Settings {
    option_limit: usize,
    pub(crate) violation_limit: usize,
    check_seconds: f64,
    solve_seconds: f64,
    pub(crate) live_repairs: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            option_limit: 20,
            violation_limit: VIOLATION_CAP,
            check_seconds: 2.0,
            solve_seconds: 60.0,
            live_repairs: true,
        }
    }
}

impl Settings {
    /// Reads the section `alp`, or an object that holds it. `None` when it says nothing.
    pub(crate) fn read(value: &Value) -> Option<Result<Settings, String>> {
        let section = value.get("alp").unwrap_or(value);
        section.as_object().filter(|fields| !fields.is_empty())?;
        let settings = Settings::deserialize(section);
        Some(settings.map_err(|error| format!("The settings of alp are ignored: {error}.")))
    }

    pub(crate) fn option_limit(self) -> Option<usize> {
        Some(self.option_limit).filter(|&limit| limit > 0)
    }

    pub(crate) fn check_control(self, control: &Control) -> Control {
        within(control, self.check_seconds)
    }

    pub(crate) fn solve_control(self, control: &Control) -> Control {
        within(control, self.solve_seconds)
    }
}

fn within(control: &Control, seconds: f64) -> Control {
    let budget = Duration::try_from_secs_f64(seconds).ok().filter(|budget| !budget.is_zero());
    budget.map_or_else(|| control.clone(), |budget| control.with_timeout(budget))
}
