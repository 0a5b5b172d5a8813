//! CMake's programs and libraries, and the commands that give them files and flags.

use std::path::PathBuf;

use super::CMake;
use super::variables::items;
use crate::formats::shell;
use crate::project::build::command::Invocation;
use crate::project::build::{Flags, Recipe};
use crate::project::conventions::is_c_file;

const KEYWORDS: [&str; 6] = [
    "PUBLIC",
    "PRIVATE",
    "INTERFACE",
    "SYSTEM",
    "BEFORE",
    "AFTER",
];

#[derive(Default)]
pub(super) struct Target {
    name: String,
    is_program: bool,
    sources: Vec<PathBuf>,
    flags: Flags,
    libraries: Vec<String>,
    /// Its folder has been read to the end.
    is_complete: bool,
}

/// Of the expressions that CMake works out later, only those that always hold their text.
fn plain(argument: &str) -> Option<&str> {
    let wrappers = ["$<BUILD_INTERFACE:", "$<TARGET_OBJECTS:"];
    let inner = wrappers.iter().find_map(|it| argument.strip_prefix(it));
    let text = inner.map_or(argument, |it| it.trim_end_matches('>'));
    (!text.contains(['<', '>']) && !KEYWORDS.contains(&text)).then_some(text)
}

impl CMake<'_> {
    pub(super) fn target(&self, name: &str) -> Option<usize> {
        self.targets.iter().position(|target| target.name == name)
    }

    pub(super) fn target_command(&mut self, command: &str, arguments: &[&str]) {
        let values = arguments.iter().flat_map(|it| items(it));
        let values = Vec::from_iter(values.filter_map(|it| plain(&it).map(str::to_owned)));
        if let ("add_executable" | "add_library", Some(name)) = (command, values.first()) {
            self.targets.push(Target {
                name: name.clone(),
                is_program: command == "add_executable",
                libraries: self.directory.libraries.clone(),
                ..Target::default()
            });
        }
        match command {
            "link_libraries" => self.directory.libraries.extend(values),
            "include_directories"
            | "add_definitions"
            | "add_compile_definitions"
            | "add_compile_options" => {
                let flags = self.flags(command, &values);
                self.directory.flags.merge(&flags);
            }
            _ if command.starts_with("add_") || command.starts_with("target_") => {
                self.fuel.burn(self.targets.len());
                if let Some((name, values)) = values.split_first()
                    && let Some(index) = self.target(name)
                {
                    self.add_to_target(index, command, values);
                }
            }
            _ => {}
        }
    }

    fn add_to_target(&mut self, index: usize, command: &str, values: &[String]) {
        let flags = self.flags(command, values);
        let paths = Vec::from_iter(values.iter().map(|it| self.locate(it)));
        let target = &mut self.targets[index];
        target.flags.merge(&flags);
        if let "add_executable" | "add_library" | "target_sources" | "target_link_libraries" =
            command
        {
            // What is no C file may be a library, the target of an alias, or a set of objects.
            for (value, path) in values.iter().zip(paths) {
                match is_c_file(&path) {
                    true => target.sources.push(path),
                    false => target.libraries.push(value.clone()),
                }
            }
        }
    }

    fn flags(&self, command: &str, values: &[String]) -> Flags {
        let option = match command
            .trim_start_matches("target_")
            .trim_start_matches("add_")
        {
            "include_directories" => "-I",
            "compile_definitions" => "-D",
            "definitions" | "compile_options" => "",
            _ => return Flags::default(),
        };
        let word = |value: &String| format!("{option}{}", value.trim_start_matches(option));
        let words = Vec::from_iter(values.iter().map(word));
        let call = Invocation::with_arguments(self.tree, &self.directory.path, &words);
        call.map(|call| call.flags).unwrap_or_default()
    }

    /// A folder's flags hold for all its targets, also for those that came before them.
    pub(super) fn hand_flags_to_targets(&mut self, first: usize) {
        let line = shell::commands(self.get("CMAKE_C_FLAGS").unwrap_or_default()).pop();
        let options = self.flags("add_compile_options", &line.unwrap_or_default().words);
        for target in self.targets[first..]
            .iter_mut()
            .filter(|it| !it.is_complete)
        {
            target.flags.merge(&self.directory.flags);
            target.flags.merge(&options);
            target.is_complete = true;
        }
    }

    pub(super) fn recipes(&self) -> Vec<Recipe> {
        let programs = self.targets.iter().filter(|target| target.is_program);
        programs.map(|program| self.recipe(program)).collect()
    }

    fn recipe(&self, program: &Target) -> Recipe {
        let mut recipe = Recipe {
            name: program.name.clone(),
            sources: program.sources.clone(),
            names_all_tests: true,
            flags: program.flags.clone(),
            ..Recipe::default()
        };
        let (mut pending, mut linked) = (Vec::from_iter(&program.libraries), Vec::new());
        while let Some(name) = pending.pop() {
            if let Some(index) = self.target(name).filter(|it| !linked.contains(it)) {
                let library = &self.targets[index];
                recipe.offered.extend_from_slice(&library.sources);
                recipe.flags.merge(&library.flags);
                pending.extend(&library.libraries);
                linked.push(index);
            }
        }
        recipe
    }
}
