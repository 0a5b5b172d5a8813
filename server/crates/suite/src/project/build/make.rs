//! Works out which compiler calls a Makefile would make, for each of its targets.
//!
//! `make -n` would tell, but it runs `$(shell …)` and recursive makes. Here those give nothing.

pub(super) mod automake;
mod expand;
mod parse;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use super::command::{Invocation, Products};
use super::{Fuel, Recipe};
use crate::formats::shell;
use crate::project::tree::{Tree, wildcard, with_slashes};
use crate::reader::folder_of;
use expand::{matched_stem, with_stem};

/// Of variables in variables, included files, and prerequisites of prerequisites.
const MAX_DEPTH: usize = 48;
/// How many pattern rules may follow each other to make one file.
const MAX_CHAIN: usize = 3;
/// They come first, so that the tests are built as `make test` builds them.
const TEST_GOALS: [&str; 3] = ["test", "check", "tests"];

const BUILT_IN_VARIABLES: &str = "CC = cc\nAR = ar\nARFLAGS = rv\n\
    COMPILE.c = $(CC) $(CFLAGS) $(CPPFLAGS) -c\nLINK.c = $(CC) $(CFLAGS) $(CPPFLAGS) $(LDFLAGS)\n\
    LINK.o = $(CC) $(LDFLAGS)\nOUTPUT_OPTION = -o $@\n";
const BUILT_IN_RULES: &str = "%.o: %.c ; $(COMPILE.c) -o $@ $<\n\
    %: %.c ; $(LINK.c) $^ $(LDLIBS) -o $@\n";

#[derive(Clone)]
struct Variable {
    text: Rc<str>,
    /// It was set with `:=`, so its text is not expanded again.
    is_expanded: bool,
}

#[derive(Clone, Default)]
struct Rule {
    target: String,
    prerequisites: Vec<String>,
    /// Those after `|`, which are made but are not in `$^`.
    order_only: Vec<String>,
    commands: Vec<String>,
    stem: String,
}

struct Make<'a> {
    tree: &'a Tree<'a>,
    folder: &'a Path,
    variables: HashMap<String, Variable>,
    /// The assignments that hold while one target is made.
    target_variables: Vec<(String, String)>,
    rules: Vec<Rule>,
    search_path: Vec<String>,
    made: HashSet<String>,
    products: Products,
    fuel: Fuel,
    depth: usize,
}

pub(super) fn read(tree: &Tree, file: &Path) -> Vec<Recipe> {
    let mut make = Make::new(tree, file);
    make.parse(&tree.text(file).unwrap_or_default());
    make.parse(BUILT_IN_RULES);
    let search_path = make.value("VPATH").replace(':', " ");
    (make.search_path).extend(search_path.split_whitespace().map(str::to_owned));

    let targets = make.rules.iter().map(|rule| rule.target.clone());
    let mut goals = Vec::from_iter(targets.filter(|it| !it.contains('%')));
    goals.sort_by_key(|goal| !TEST_GOALS.contains(&goal.as_str()));
    goals.iter().for_each(|goal| make.make(goal));
    make.products.programs
}

impl<'a> Make<'a> {
    /// With the variables that make sets before it reads the file.
    fn new(tree: &'a Tree<'a>, file: &'a Path) -> Self {
        let folder = folder_of(file);
        let mut make = Self {
            tree,
            folder,
            variables: HashMap::new(),
            target_variables: Vec::new(),
            rules: Vec::new(),
            search_path: Vec::new(),
            made: HashSet::new(),
            products: Products::default(),
            fuel: Fuel::FULL,
            depth: 0,
        };
        for (name, path) in [("CURDIR", folder), ("PWD", folder), ("MAKEFILE_LIST", file)] {
            make.set(name, &with_slashes(&tree.absolute(path)));
        }
        make.parse(BUILT_IN_VARIABLES);
        make
    }

    fn set(&mut self, name: &str, text: &str) -> Option<Variable> {
        let variable = Variable {
            text: text.into(),
            is_expanded: true,
        };
        self.variables.insert(name.to_owned(), variable)
    }

    /// Does the work one level deeper, if the limits allow it.
    fn nested<T: Default>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth == MAX_DEPTH || !self.fuel.burn(0) {
            return T::default();
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    fn make(&mut self, target: &str) {
        if !self.made.insert(target.to_owned()) || !self.fuel.burn(self.rules.len()) {
            return;
        }
        let own = self.target_variables.iter();
        let own = own.filter(|(pattern, _)| matched_stem(pattern, target).is_some());
        let assignments = Vec::from_iter(own.map(|(_, assignment)| assignment.clone()));
        let outer = (!assignments.is_empty()).then(|| self.variables.clone());
        self.fuel.burn(outer.as_ref().map_or(0, HashMap::len));
        assignments.iter().for_each(|it| self.parse(it));

        let rule = self.rule_for(target);
        for prerequisite in rule.prerequisites.iter().chain(&rule.order_only) {
            self.nested(|make| make.make(prerequisite));
        }
        self.follow_commands(&rule);
        if let Some(outer) = outer {
            self.variables = outer;
        }
    }

    /// All that the rules say about a target, as one rule.
    fn rule_for(&mut self, target: &str) -> Rule {
        let mut own = Vec::from_iter(self.rules.iter().filter(|it| it.target == target).cloned());
        if own.iter().all(|rule| rule.commands.is_empty()) {
            own.extend(self.pattern_rule(target, MAX_CHAIN));
        }
        // `$<` is the first prerequisite of the rule that has the commands.
        own.sort_by_key(|rule| rule.commands.is_empty());
        let joined = own.into_iter().reduce(|mut all, rule| {
            all.prerequisites.extend(rule.prerequisites);
            all.order_only.extend(rule.order_only);
            all.commands.extend(rule.commands);
            all
        });
        joined.unwrap_or_default()
    }

    /// The first whose prerequisites exist or can be made.
    fn pattern_rule(&mut self, target: &str, chain: usize) -> Option<Rule> {
        if chain == 0 || !self.fuel.burn(self.rules.len()) {
            return None;
        }
        let patterns =
            (self.rules.iter()).filter(|it| it.target.contains('%') && !it.commands.is_empty());
        let matching = patterns.filter_map(|rule| {
            let stem = matched_stem(&rule.target, target)?;
            Some(rule.for_stem(target, stem))
        });
        Vec::from_iter(matching).into_iter().find(|rule| {
            rule.prerequisites.iter().all(|name| {
                !self.existing(name).is_empty()
                    || self.rules.iter().any(|rule| rule.target == *name)
                    || self.pattern_rule(name, chain - 1).is_some()
            })
        })
    }

    /// The files that a name or a pattern stands for, here or on the search path.
    fn existing(&self, name: &str) -> Vec<String> {
        let elsewhere = self.search_path.iter().map(|it| format!("{it}/{name}"));
        let places = std::iter::once(name.to_owned()).chain(elsewhere);
        let mut found = places.map(|place| self.wildcard(&place));
        found.find(|files| !files.is_empty()).unwrap_or_default()
    }

    fn follow_commands(&mut self, rule: &Rule) {
        let mut inputs: Vec<String> = Vec::new();
        for name in &rule.prerequisites {
            match self.existing(name) {
                files if files.is_empty() && wildcard(name).is_none() => inputs.push(name.clone()),
                files => inputs.extend(files),
            }
        }
        self.set("@", &rule.target);
        self.set("*", &rule.stem);
        self.set("<", inputs.first().map_or("", String::as_str));
        for name in ["^", "+", "?"] {
            self.set(name, &inputs.join(" "));
        }
        for line in &rule.commands {
            for line in self.expand(line).lines() {
                let line = line.trim_start_matches(['@', '-', '+', ' ', '\t']);
                for command in shell::commands(line) {
                    let folder = self.tree.locate(self.folder, &command.folder);
                    if let Some(call) = Invocation::of(self.tree, &folder, &command.words) {
                        self.products.add(&folder, &call);
                    }
                }
            }
        }
    }
}

impl Rule {
    /// A pattern rule, for one target.
    fn for_stem(&self, target: &str, stem: &str) -> Self {
        let filled = |names: &[String]| names.iter().map(|it| with_stem(it, stem)).collect();
        Self {
            target: target.to_owned(),
            prerequisites: filled(&self.prerequisites),
            order_only: filled(&self.order_only),
            commands: self.commands.clone(),
            stem: stem.to_owned(),
        }
    }
}
