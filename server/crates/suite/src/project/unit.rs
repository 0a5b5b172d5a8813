//! One C file with all that it includes: which names it gives to a program, and which it needs.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::build::Flags;
use super::condition::{self, Macros};
use super::survey::{Fact, Macro, Name};
use super::tree::{Header, Tree};

const MAX_INCLUDE_DEPTH: usize = 100;

/// Of the macros that a compiler defines, those that decide which code of a project is built.
const PREDEFINED: &str = "__GNUC__ __STDC__ __STDC_VERSION__ __STDC_HOSTED__ __linux__ __unix__ \
    __x86_64__ __GLIBC__";

#[derive(Default)]
pub(crate) struct Unit {
    /// The file itself, and each that it includes.
    pub files: Vec<PathBuf>,
    /// The functions and variables that other units can use.
    pub exports: HashSet<Name>,
    /// What the project declares, and this unit uses and does not define.
    pub needs: BTreeSet<Name>,
    pub uses: HashSet<Name>,
    /// The folders in which headers were found that the flags do not lead to.
    pub further_include: Vec<PathBuf>,
    /// Headers of which the project has several, with those files.
    pub unclear_headers: Vec<(Name, Vec<PathBuf>)>,
    /// The headers in quotes that it surely needs, and that the project does not have.
    pub absent_headers: Vec<Name>,
}

impl Unit {
    pub(crate) fn of(tree: &Tree, path: &Path, flags: &Flags) -> Self {
        let mut walk = Walk {
            tree,
            flags,
            unit: Self::default(),
            macros: HashMap::new(),
            declared: HashSet::new(),
            defined: HashSet::new(),
        };
        let given = flags
            .define
            .iter()
            .map(|it| it.split_once('=').unwrap_or((it, "1")));
        for (name, value) in PREDEFINED.split(' ').map(|name| (name, "")).chain(given) {
            let definition = Macro {
                has_parameters: false,
                body: vec![value.into()],
            };
            walk.define_macro(&name.into(), &Rc::new(definition), true);
        }
        walk.file(path, true, 0);
        walk.finish()
    }

    /// A macro such as `UTEST_MAIN` only shows as a use of the name.
    pub(crate) fn has_main(&self) -> bool {
        self.exports.contains("main") || self.uses.contains("main")
    }
}

/// A macro may have a definition in each branch of an `#if` that was not decided.
#[derive(Default)]
struct KnownMacro {
    definitions: Vec<Rc<Macro>>,
    is_certain: bool,
}

/// An open `#if`. `None` stands for "perhaps".
struct Branch {
    is_active: Option<bool>,
    was_taken: Option<bool>,
}

struct Walk<'a> {
    tree: &'a Tree<'a>,
    flags: &'a Flags,
    unit: Unit,
    macros: HashMap<Name, KnownMacro>,
    declared: HashSet<Name>,
    defined: HashSet<Name>,
}

impl Macros for Walk<'_> {
    fn is_defined(&self, name: &str) -> Option<bool> {
        (self.macros.get(name)).map_or(Some(false), |known| known.is_certain.then_some(true))
    }

    fn value(&self, name: &str) -> Option<i64> {
        let known = self.macros.get(name).filter(|known| known.is_certain)?;
        match &known.definitions[..] {
            [only] if only.body.len() == 1 => condition::number(&only.body[0]),
            _ => None,
        }
    }
}

impl Walk<'_> {
    fn file(&mut self, path: &Path, is_certain: bool, depth: usize) {
        if depth > MAX_INCLUDE_DEPTH || self.unit.files.iter().any(|it| it == path) {
            return;
        }
        self.unit.files.push(path.to_owned());
        let mut branches: Vec<Branch> = Vec::new();
        for fact in &self.tree.survey(path).facts {
            let innermost =
                |branches: &[Branch]| branches.last().map_or(Some(true), |it| it.is_active);
            match fact {
                Fact::If(condition) => {
                    branches.push(self.branch(innermost(&branches), Some(false), condition));
                }
                Fact::ElseIf(condition) => {
                    if let Some(before) = branches.pop() {
                        let outer = innermost(&branches);
                        branches.push(self.branch(outer, before.was_taken, condition));
                    }
                }
                Fact::EndIf => drop(branches.pop()),
                _ => match innermost(&branches) {
                    Some(false) => {}
                    active => self.fact(fact, path, is_certain && active.is_some(), depth),
                },
            }
        }
    }

    fn branch(&self, outer: Option<bool>, was_taken: Option<bool>, condition: &[Name]) -> Branch {
        let not = |truth: Option<bool>| truth.map(|it| !it);
        let holds = condition::decide(condition, self);
        Branch {
            is_active: both(outer, both(not(was_taken), holds)),
            was_taken: not(both(not(was_taken), not(holds))),
        }
    }

    fn fact(&mut self, fact: &Fact, file: &Path, is_certain: bool, depth: usize) {
        match fact {
            Fact::Include { name, is_quoted } => {
                let beside = is_quoted.then_some(file);
                if let Some(header) = self.header(name, beside, is_certain) {
                    self.file(&header, is_certain, depth + 1);
                }
            }
            Fact::Macro { name, definition } => self.define_macro(name, definition, is_certain),
            Fact::Undefine(name) if is_certain => drop(self.macros.remove(name)),
            Fact::Undefine(name) => {
                (self.macros.get_mut(name).into_iter()).for_each(|it| it.is_certain = false);
            }
            Fact::Defines { name, .. } | Fact::Declares(name) if self.is_macro_call(name) => {
                self.note_use(name);
            }
            Fact::Defines { name, is_static } => {
                self.defined.insert(self.renamed(name).clone());
                let exported = (!is_static).then(|| self.renamed(name).clone());
                self.unit.exports.extend(exported);
            }
            Fact::Declares(name) => drop(self.declared.insert(self.renamed(name).clone())),
            Fact::Uses(name) => self.note_use(name),
            Fact::If(_) | Fact::ElseIf(_) | Fact::EndIf => {}
        }
    }

    fn header(&mut self, name: &Name, beside: Option<&Path>, is_certain: bool) -> Option<PathBuf> {
        let folders = self.flags.include.iter().chain(&self.unit.further_include);
        match self.tree.header(name, beside, folders) {
            Header::At(path) => return Some(path),
            Header::Under(folder, path) => {
                self.unit.further_include.push(folder);
                return Some(path);
            }
            Header::Unclear(paths) if is_certain => {
                self.unit.unclear_headers.push((name.clone(), paths));
            }
            Header::Foreign if is_certain && beside.is_some() => {
                self.unit.absent_headers.push(name.clone());
            }
            Header::Unclear(_) | Header::Foreign => {}
        }
        None
    }

    fn define_macro(&mut self, name: &Name, definition: &Rc<Macro>, is_certain: bool) {
        let known = self.macros.entry(name.clone()).or_default();
        if is_certain {
            known.definitions.clear();
        }
        known.definitions.push(definition.clone());
        known.is_certain |= is_certain;
    }

    /// Also by another name, as after `#define LIST_DEF M_LIST_DEF`.
    fn is_macro_call(&self, name: &Name) -> bool {
        let known = self
            .macros
            .get(name)
            .into_iter()
            .flat_map(|it| &it.definitions);
        let aliases = known.filter_map(|it| it.body.first().filter(|_| it.body.len() == 1));
        std::iter::once(name).chain(aliases).any(|name| {
            let known = self.macros.get(name);
            known.is_some_and(|known| known.definitions.iter().all(|it| it.has_parameters))
        })
    }

    /// What `#define name other` has made of a name.
    fn renamed<'n>(&'n self, name: &'n Name) -> &'n Name {
        let known = self.macros.get(name).filter(|known| known.is_certain);
        match known
            .and_then(|it| it.definitions.last())
            .map(|it| &it.body[..])
        {
            Some([other]) => other,
            _ => name,
        }
    }

    /// To use a macro is to use all that stands in it.
    fn note_use(&mut self, name: &Name) {
        let mut pending = vec![name];
        while let Some(name) = pending.pop() {
            if self.unit.uses.insert(name.clone()) {
                let definitions = self
                    .macros
                    .get(name)
                    .into_iter()
                    .flat_map(|it| &it.definitions);
                pending.extend(definitions.flat_map(|it| &it.body));
            }
        }
    }

    fn finish(mut self) -> Unit {
        let used = self.declared.intersection(&self.unit.uses);
        let needs = used.filter(|&name| !self.defined.contains(name));
        self.unit.needs = needs.cloned().collect();
        self.unit
    }
}

fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    match (one, other) {
        (Some(false), _) | (_, Some(false)) => Some(false),
        _ => one.and(other),
    }
}
