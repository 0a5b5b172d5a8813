//! Follows a `CMakeLists.txt` far enough to know the files and flags of its targets.
//!
//! It is read as for gcc on Linux, with the tests switched on. A command that is not known here
//! does nothing, so whatever would probe the system counts as not found.

mod condition;
mod syntax;
mod targets;
mod variables;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{CMAKE_LISTS, Flags, Fuel, Recipe};
use crate::project::tree::{Tree, with_slashes};
use crate::reader::folder_of;
use syntax::Command;
use targets::Target;

/// Of blocks, calls and included files.
const MAX_DEPTH: usize = 48;

const PRESET: [(&str, &str); 7] = [
    ("UNIX", "1"),
    ("CMAKE_SYSTEM_NAME", "Linux"),
    ("CMAKE_C_COMPILER_ID", "GNU"),
    ("CMAKE_COMPILER_IS_GNUCC", "1"),
    ("CMAKE_VERSION", "3.30"),
    ("PROJECT_IS_TOP_LEVEL", "ON"),
    ("BUILD_TESTING", "ON"),
];

/// A function or a macro.
struct Routine {
    parameters: Vec<String>,
    body: Vec<Command>,
    has_own_scope: bool,
}

/// What a folder hands down to the folders below it.
#[derive(Clone, Default)]
struct Directory {
    path: PathBuf,
    flags: Flags,
    libraries: Vec<String>,
}

/// How a series of commands ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Next,
    Continue,
    Break,
    Return,
}

struct CMake<'a> {
    tree: &'a Tree<'a>,
    /// The innermost is last. A scope sees the variables of those before it.
    scopes: Vec<HashMap<String, String>>,
    routines: HashMap<String, Rc<Routine>>,
    directory: Directory,
    targets: Vec<Target>,
    fuel: Fuel,
    depth: usize,
}

pub(super) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let preset = PRESET.map(|(name, value)| (name.to_owned(), value.to_owned()));
    let mut cmake = CMake {
        tree,
        scopes: vec![HashMap::from(preset)],
        routines: HashMap::new(),
        directory: Directory::default(),
        targets: Vec::new(),
        fuel: Fuel::FULL,
        depth: 0,
    };
    cmake.set("CMAKE_SOURCE_DIR", cmake.absolute(folder_of(file)));
    cmake.subdirectory(folder_of(file));
    cmake.recipes()
}

impl CMake<'_> {
    fn absolute(&self, path: &Path) -> String {
        with_slashes(&self.tree.absolute(path))
    }

    fn locate(&self, name: &str) -> PathBuf {
        self.tree.locate(&self.directory.path, name)
    }

    fn subdirectory(&mut self, folder: &Path) {
        let outer = self.directory.clone();
        self.directory.path = folder.to_owned();
        self.scopes.push(HashMap::new());
        self.set("CMAKE_CURRENT_SOURCE_DIR", self.absolute(folder));
        let first_target = self.targets.len();
        self.file(&folder.join(CMAKE_LISTS));
        self.hand_flags_to_targets(first_target);
        self.scopes.pop();
        self.directory = outer;
    }

    fn file(&mut self, path: &Path) {
        let text = self.tree.text(path).unwrap_or_default();
        let outer = self
            .get("CMAKE_CURRENT_LIST_DIR")
            .unwrap_or_default()
            .to_owned();
        self.set("CMAKE_CURRENT_LIST_DIR", self.absolute(folder_of(path)));
        if self.fuel.burn(text.len()) {
            self.block(&syntax::parse(&text));
        }
        self.set("CMAKE_CURRENT_LIST_DIR", outer);
    }

    fn block(&mut self, mut commands: &[Command]) -> Flow {
        if self.depth == MAX_DEPTH {
            return Flow::Return;
        }
        self.depth += 1;
        let mut flow = Flow::Next;
        while let Some((command, body)) = syntax::take_statement(&mut commands) {
            flow = match self.fuel.burn(body.len()) {
                true => self.statement(command, body),
                false => Flow::Return,
            };
            if flow != Flow::Next {
                break;
            }
        }
        self.depth -= 1;
        flow
    }

    /// `body` is what stands between a command such as `if` and its end.
    fn statement(&mut self, command: &Command, body: &[Command]) -> Flow {
        let arguments = self.arguments(command);
        let words = Vec::from_iter(arguments.iter().map(String::as_str));
        match (command.name.as_str(), &words[..]) {
            ("if", _) => {
                let mut branches = syntax::branches(command, body).into_iter();
                let taken = branches.find(|(head, _)| head.name == "else" || self.holds(head));
                return taken.map_or(Flow::Next, |(_, body)| self.block(body));
            }
            ("foreach", [name, items @ ..]) => return self.for_each(name, items, body),
            ("function" | "macro", [name, parameters @ ..]) => {
                let routine = Routine {
                    parameters: parameters.iter().map(|&it| it.to_owned()).collect(),
                    body: body.to_vec(),
                    has_own_scope: command.name == "function",
                };
                self.routines.insert(name.to_lowercase(), Rc::new(routine));
            }
            ("continue", _) => return Flow::Continue,
            ("break", _) => return Flow::Break,
            ("return", _) => return Flow::Return,
            ("add_subdirectory", [folder, ..]) => self.subdirectory(&self.locate(folder)),
            ("include", [name, ..]) => self.include(name),
            (name, _) => match self.routines.get(name).cloned() {
                Some(routine) => self.call(&routine, &words),
                None => {
                    self.variable_command(name, &words);
                    self.target_command(name, &words);
                }
            },
        }
        Flow::Next
    }

    fn for_each(&mut self, name: &str, items: &[&str], body: &[Command]) -> Flow {
        let items: Vec<String> = match items {
            ["IN", "LISTS", lists @ ..] => lists.iter().flat_map(|it| self.list(it)).collect(),
            ["IN", "ITEMS", items @ ..] | items => items.iter().map(|&it| it.to_owned()).collect(),
        };
        for item in items {
            self.set(name, item);
            match self.block(body) {
                Flow::Break => break,
                Flow::Return => return Flow::Return,
                Flow::Next | Flow::Continue => {}
            }
        }
        Flow::Next
    }

    fn call(&mut self, routine: &Routine, arguments: &[&str]) {
        if routine.has_own_scope {
            self.scopes.push(HashMap::new());
        }
        for (name, value) in routine.parameters.iter().zip(arguments) {
            self.set(name, (*value).to_owned());
        }
        for (index, value) in arguments.iter().enumerate() {
            self.set(&format!("ARGV{index}"), (*value).to_owned());
        }
        let further = arguments.get(routine.parameters.len()..);
        self.set("ARGN", further.unwrap_or_default().join(";"));
        self.set("ARGV", arguments.join(";"));
        self.set("ARGC", arguments.len().to_string());
        self.block(&routine.body);
        if routine.has_own_scope {
            self.scopes.pop();
        }
    }

    /// A file, or one of the project's own modules.
    fn include(&mut self, name: &str) {
        let folders = self.list("CMAKE_MODULE_PATH").into_iter();
        let modules = folders.map(|folder| format!("{folder}/{name}.cmake"));
        let mut paths = modules.chain([name.to_owned()]).map(|it| self.locate(&it));
        if let Some(path) = paths.find(|path| self.tree.exists(path)) {
            self.file(&path);
        }
    }
}
