//! The names of a table's columns, and finding a column by the name that a user gives it.

use std::collections::{HashMap, HashSet};

use super::Naming;
use crate::{Error, Place, Request, Table};

#[derive(Debug, PartialEq)]
pub(crate) struct Column {
    /// As the file has it. It may be empty.
    pub(crate) heading: String,
    /// In lower case, with `_` for other characters.
    pub(crate) name: String,
}

impl Column {
    pub(crate) fn new(heading: &str, index: usize) -> Column {
        let name = match Column::name_for(heading) {
            name if name.is_empty() => format!("column{}", index + 1),
            name => name,
        };
        Column { heading: heading.to_owned(), name }
    }

    fn name_for(heading: &str) -> String {
        let words: Vec<&str> = heading.split_whitespace().collect();
        let plain = |c: char| if c.is_alphanumeric() { c } else { '_' };
        words.join("_").to_lowercase().chars().map(plain).collect()
    }
}

impl Table {
    /// The columns of the source and the time.
    pub(crate) fn provenance(&self, request: &Request) -> Result<[Option<usize>; 2], Error> {
        let find =
            |name: &Option<String>| name.as_ref().map(|name| self.find(name, request)).transpose();
        Ok([find(&request.source)?, find(&request.time)?])
    }

    /// The names and the columns that a request asks for.
    pub fn choose(&self, request: &Request) -> Result<(Vec<String>, Vec<usize>), Error> {
        let provenance = self.provenance(request)?;
        let mut available: Vec<usize> =
            (0..self.columns.len()).filter(|&at| !provenance.contains(&Some(at))).collect();
        let names = self.names(request.meaning.numbered_names);
        let Some(wanted) = &request.columns else {
            let unused = |&column: &usize| {
                self.header_place().is_some()
                    && self.columns[column].heading.is_empty()
                    && (0..self.rows()).all(|row| self.cell(row, column).is_empty())
            };
            available.retain(|column| !unused(column));
            let mut seen = HashSet::new();
            let names: Vec<String> =
                available.iter().map(|&column| names[column].clone()).collect();
            return match names.iter().find(|name| !seen.insert(*name)) {
                Some(twice) => Err(self.named_twice(twice)),
                None => Ok((names, available)),
            };
        };
        let columns: Result<_, _> = wanted.iter().map(|name| self.find(name, request)).collect();
        let headless = self.backend().naming() == Naming::Nameless;
        match columns {
            Err(_) if headless && wanted.len() == available.len() => {
                Ok((wanted.to_vec(), available))
            }
            columns => Ok((wanted.to_vec(), columns?)),
        }
    }

    fn names(&self, numbered: bool) -> Vec<String> {
        let mut names: Vec<String> =
            self.columns.iter().map(|column| column.name.clone()).collect();
        if numbered {
            let (given, mut counts) =
                (names.iter().cloned().collect::<HashSet<_>>(), HashMap::new());
            for name in &mut names {
                let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
                while *count > 1 && given.contains(&format!("{name}_{count}")) {
                    *count += 1;
                }
                if *count > 1 {
                    *name = format!("{name}_{count}");
                }
            }
        }
        names
    }

    /// By the heading itself, then by its name, then by its letters and digits alone.
    fn find(&self, wanted: &str, request: &Request) -> Result<usize, Error> {
        let name = Column::name_for(wanted);
        if request.meaning.numbered_names
            && let Some(column) = self.names(true).iter().position(|numbered| *numbered == name)
        {
            return Ok(column);
        }
        let letters = |name: &str| name.replace('_', "");
        let tests: [&dyn Fn(&Column) -> bool; 3] =
            [&|column| column.heading == wanted, &|column| column.name == name, &|column| {
                letters(&column.name) == letters(&name)
            }];
        for test in tests {
            let mut found = (0..self.columns.len()).filter(|&at| test(&self.columns[at]));
            match (found.next(), found.next()) {
                (Some(column), None) => return Ok(column),
                (Some(_), Some(_)) => return Err(self.named_twice(wanted)),
                _ => {}
            }
        }
        let mut names: Vec<&str> = self.columns.iter().take(31).map(|c| c.name.as_str()).collect();
        names.iter_mut().skip(30).for_each(|name| *name = "...");
        let message =
            format!("there is no column `{wanted}`; the columns are {}", names.join(", "));
        Err(Error { place: self.header_place(), ..Error::new(message) })
    }

    fn named_twice(&self, name: &str) -> Error {
        let message = format!("two columns are named `{name}`; rename one, or load only others");
        Error { place: self.header_place(), ..Error::new(message) }.or_say("names = numbered")
    }

    fn header_place(&self) -> Option<Place> {
        match self.backend().naming() {
            Naming::HeaderLine(line) => Some(Place::Line(line)),
            Naming::Declared | Naming::Nameless => None,
        }
    }
}
