//! What a call of a compiler or of `ar` does, and which programs a series of such calls makes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Flags, Recipe};
use crate::project::conventions::{is_among, is_c_file};
use crate::project::tree::{Tree, wildcard};
use crate::reader::name_of;

/// Options whose next word is no input.
const OPTIONS_WITH_VALUE: &str = "-x -MF -MT -MQ -L -U -T -include -arch -framework -Xlinker";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    Object,
    Library,
    Program,
}

pub(super) struct Invocation {
    pub product: Product,
    pub inputs: Vec<PathBuf>,
    /// The names after `-l`.
    libraries: Vec<String>,
    pub output: Option<PathBuf>,
    pub flags: Flags,
}

/// `gcc-13` and `arm-none-eabi-gcc` are a `gcc`.
fn is_tool(word: &str, names: &str) -> bool {
    let name = name_of(word.as_ref());
    let mut parts = name.trim_end_matches(".exe").split('-');
    !word.starts_with('-') && parts.any(|part| is_among(part, names))
}

impl Invocation {
    /// `None` for any other command. The compiler may follow a wrapper, such as `ccache`.
    pub(super) fn of(tree: &Tree, folder: &Path, words: &[String]) -> Option<Self> {
        let (first, rest) = words.split_first()?;
        if is_tool(first, "ar") {
            let mut call = Self::with_arguments(tree, folder, rest)?;
            let archive = (call.inputs.iter()).position(|it| has_extension(it, "a"))?;
            call.output = Some(call.inputs.remove(archive));
            call.product = Product::Library;
            return Some(call);
        }
        let is_compiler = |word: &String| is_tool(word, "cc gcc clang tcc c89 c99");
        let compiler = words.iter().position(is_compiler)?;
        let only_talks = is_among(first, "echo printf") || first.contains("clang-");
        Self::with_arguments(tree, folder, &words[compiler + 1..]).filter(|_| !only_talks)
    }

    /// `None` if they ask for no code, as `-E` does.
    pub(super) fn with_arguments(tree: &Tree, folder: &Path, arguments: &[String]) -> Option<Self> {
        let mut call = Self {
            product: Product::Program,
            inputs: Vec::new(),
            libraries: Vec::new(),
            output: None,
            flags: Flags::default(),
        };
        let mut words = arguments.iter();
        while let Some(word) = words.next() {
            let options = ["-isystem", "-iquote", "-idirafter", "-I", "-D", "-o", "-l"];
            if let Some(option) = options.into_iter().find(|it| word.starts_with(it)) {
                let joined = Some(&word[option.len()..]).filter(|it| !it.is_empty());
                let Some(value) = joined.or_else(|| words.next().map(String::as_str)) else {
                    break;
                };
                match option {
                    "-o" => call.output = Some(tree.locate(folder, value)),
                    "-l" => call.libraries.push(value.to_owned()),
                    "-D" => call.define(value),
                    _ => call.flags.include.push(tree.locate(folder, value)),
                }
                continue;
            }
            match word.as_str() {
                "-c" => call.product = Product::Object,
                "-shared" | "-dynamiclib" => call.product = Product::Library,
                "-E" | "-S" | "-M" | "-MM" | "-fsyntax-only" | "--analyze" => return None,
                _ if OPTIONS_WITH_VALUE.split(' ').any(|it| it == word) => drop(words.next()),
                _ if word.starts_with('-') => {}
                _ if wildcard(word).is_some() => call.inputs.extend(tree.glob(folder, word)),
                _ => call.inputs.push(tree.locate(folder, word)),
            }
        }
        Some(call)
    }

    /// In one command, the last value of a macro holds.
    fn define(&mut self, definition: &str) {
        let name = super::macro_name(definition);
        (self.flags.define).retain(|earlier| super::macro_name(earlier) != name);
        self.flags.define.push(definition.to_owned());
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|it| it == wanted)
}

/// Follows objects and libraries from the calls that make them to those that use them.
#[derive(Default)]
pub(super) struct Products {
    /// What went into each object, by its path.
    objects: HashMap<PathBuf, Recipe>,
    /// The same for libraries, by their names as in `-l`.
    libraries: HashMap<String, Recipe>,
    pub programs: Vec<Recipe>,
}

impl Products {
    /// `folder` is where the call is made.
    pub(super) fn add(&mut self, folder: &Path, call: &Invocation) {
        match (call.product, &call.output) {
            (Product::Object, output) => {
                for source in call.inputs.iter().filter(|it| is_c_file(it)) {
                    let usual = || folder.join(&*name_of(source)).with_extension("o");
                    let object = Recipe {
                        sources: vec![source.clone()],
                        flags: call.flags.clone(),
                        ..Recipe::default()
                    };
                    self.objects
                        .insert(output.clone().unwrap_or_else(usual), object);
                }
            }
            (Product::Library, Some(output)) => {
                self.libraries.insert(library_name(output), self.join(call));
            }
            (Product::Library, None) => {}
            (Product::Program, _) => self.programs.push(self.join(call)),
        }
    }

    fn join(&self, call: &Invocation) -> Recipe {
        let mut recipe = Recipe {
            name: call
                .output
                .as_deref()
                .map_or("a.out".into(), name_of)
                .into_owned(),
            names_all_tests: true,
            ..Recipe::default()
        };
        let mut libraries = call.libraries.clone();
        for input in &call.inputs {
            if is_c_file(input) {
                recipe.sources.push(input.clone());
                recipe.flags.merge(&call.flags);
            } else if let Some(object) = self.objects.get(input) {
                recipe.sources.extend_from_slice(&object.sources);
                recipe.flags.merge(&object.flags);
            } else {
                libraries.push(library_name(input));
            }
        }
        for library in libraries.iter().filter_map(|it| self.libraries.get(it)) {
            recipe.offered.extend_from_slice(&library.sources);
            recipe.flags.merge(&library.flags);
        }
        recipe
    }
}

/// `ring`, for `build/libring.so.1`.
fn library_name(path: &Path) -> String {
    let name = name_of(path);
    let stem = name.split('.').next().unwrap_or_default();
    stem.strip_prefix("lib").unwrap_or(stem).to_owned()
}
