//! CMake's variables: how they are expanded, and the commands that set them.

use std::path::{Path, PathBuf};

use super::CMake;
use super::syntax::Command;
use crate::project::tree::wildcard;
use crate::reader::{folder_of, name_of};

impl CMake<'_> {
    /// A switch such as `ENABLE_TESTS` is on, as whoever has a failing test has turned it on.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        let value = self.scopes.iter().rev().find_map(|scope| scope.get(name));
        (value.map(String::as_str)).or_else(|| switches_tests_on(name).then_some("ON"))
    }

    pub(super) fn list(&self, name: &str) -> Vec<String> {
        items(self.get(name).unwrap_or_default()).collect()
    }

    pub(super) fn set(&mut self, name: &str, value: String) {
        self.set_in(self.scopes.len() - 1, name, value);
    }

    fn set_in(&mut self, scope: usize, name: &str, value: String) {
        if self.fuel.burn(value.len()) {
            self.scopes[scope].insert(name.to_owned(), value);
        }
    }

    pub(super) fn arguments(&mut self, command: &Command) -> Vec<String> {
        let mut arguments = Vec::new();
        for argument in &command.arguments {
            match self.expand(&argument.text) {
                text if argument.is_quoted => arguments.push(text),
                text => arguments.extend(items(&text)),
            }
        }
        arguments
    }

    /// From the last `${` to the first, so that the inner of two comes first.
    pub(super) fn expand(&mut self, text: &str) -> String {
        let mut text = text.to_owned();
        let mut unexpanded = text.len();
        while let Some(start) = text[..unexpanded].rfind("${")
            && let Some(length) = text[start..].find('}')
        {
            let value = self.get(&text[start + 2..start + length]);
            let value = value.unwrap_or_default().to_owned();
            if !self.fuel.burn(text.len() + value.len()) {
                return String::new();
            }
            text.replace_range(start..=start + length, &value);
            unexpanded = start;
        }
        text
    }

    pub(super) fn variable_command(&mut self, command: &str, arguments: &[&str]) {
        match (command, arguments) {
            ("project", [name, ..]) => self.project(name),
            ("set", [name, values @ .., "PARENT_SCOPE"]) => {
                self.set_in(self.scopes.len().saturating_sub(2), name, values.join(";"));
            }
            ("set" | "unset", [name, values @ ..]) => {
                match values.iter().position(|&it| it == "CACHE") {
                    Some(end) => self.set_default(name, values[..end].join(";")),
                    None => self.set(name, values.join(";")),
                }
            }
            ("option", [name, rest @ ..]) => {
                self.set_default(name, (*rest.get(1).unwrap_or(&"OFF")).to_owned());
            }
            ("list", [operation @ ("APPEND" | "REMOVE_ITEM"), name, values @ ..]) => {
                let mut list = self.list(name);
                match *operation {
                    "APPEND" => list.extend(values.iter().map(|&it| it.to_owned())),
                    _ => list.retain(|item| !values.contains(&item.as_str())),
                }
                self.set(name, list.join(";"));
            }
            ("string", ["APPEND", name, values @ ..]) => {
                self.set(
                    name,
                    self.get(name).unwrap_or_default().to_owned() + &values.concat(),
                );
            }
            ("string", ["REPLACE", from, to, name, values @ ..]) if !from.is_empty() => {
                let text = values.concat();
                if self.fuel.burn(text.len().saturating_mul(to.len())) {
                    self.set(name, text.replace(from, to));
                }
            }
            ("file", [kind @ ("GLOB" | "GLOB_RECURSE"), name, patterns @ ..]) => {
                self.glob(name, patterns, *kind == "GLOB_RECURSE");
            }
            ("aux_source_directory", [folder, name]) => {
                let before = self.list(name);
                self.glob(name, &[&format!("{folder}/*.c")], false);
                self.set(name, [before, self.list(name)].concat().join(";"));
            }
            ("get_filename_component", [name, path, part, ..]) => {
                let file = name_of(Path::new(path));
                let value = match *part {
                    "NAME" => file.into_owned(),
                    "NAME_WE" | "NAME_WLE" => file.split('.').take(1).collect(),
                    "DIRECTORY" | "PATH" => self.absolute(folder_of(&self.locate(path))),
                    _ => self.absolute(&self.locate(path)),
                };
                self.set(name, value);
            }
            _ => {}
        }
    }

    /// Sets a variable of the cache, which all scopes see.
    fn set_default(&mut self, name: &str, value: String) {
        if self.get(name).is_none() {
            self.set_in(0, name, value);
        }
    }

    fn project(&mut self, name: &str) {
        let folder = self.absolute(&self.directory.path);
        self.set_default("CMAKE_PROJECT_NAME", name.to_owned());
        self.set_default(&format!("{name}_SOURCE_DIR"), folder.clone());
        self.set("PROJECT_NAME", name.to_owned());
        self.set("PROJECT_SOURCE_DIR", folder);
    }

    fn glob(&mut self, name: &str, arguments: &[&str], is_recursive: bool) {
        let (base, patterns) = match arguments {
            ["RELATIVE", base, patterns @ ..] => (format!("{base}/"), patterns),
            _ => (String::new(), arguments),
        };
        let paths = patterns
            .iter()
            .flat_map(|it| self.matches(it, is_recursive));
        let names = paths.map(|path| self.absolute(&path));
        let names = names.map(|it| it.strip_prefix(&base).unwrap_or(&it).to_owned());
        self.set(name, Vec::from_iter(names).join(";"));
    }

    fn matches(&self, pattern: &str, is_recursive: bool) -> Vec<PathBuf> {
        let (folder, name) = pattern.rsplit_once('/').unwrap_or((".", pattern));
        let Some(name) = wildcard(name).filter(|_| is_recursive) else {
            return self.tree.glob(&self.directory.path, pattern);
        };
        let mut paths = self.tree.walk(&self.locate(folder), &|_| true);
        paths.retain(|path| name.matches(&name_of(path)));
        paths
    }
}

pub(super) fn items(list: &str) -> impl Iterator<Item = String> {
    (list.split(';').filter(|item| !item.is_empty())).map(str::to_owned)
}

fn switches_tests_on(name: &str) -> bool {
    let has = |words: &[&str]| name.split('_').any(|word| words.contains(&word));
    let is_about_tests = ["TEST", "TESTS", "TESTING"]
        .iter()
        .any(|it| name.ends_with(it));
    is_about_tests && has(&["BUILD", "ENABLE", "WITH"])
}
