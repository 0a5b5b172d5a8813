//! The rules that results belong to. GitHub wants a description and a help text for each.

use serde_json::{Value, json};

pub(super) struct Rule {
    id: &'static str,
    pub level: &'static str,
    summary: &'static str,
    help: &'static str,
}

const RULES: [Rule; 6] = [
    Rule {
        id: "failing-test",
        level: "error",
        summary: "A test fails.",
        help: "This is where the test stopped, or where it is written. The cause is usually \
               elsewhere: see the results of the rules `fault` and `suspect`.",
    },
    Rule {
        id: "fault",
        level: "warning",
        summary: "A place that explains the failing tests, alone or with its related places.",
        help: "A run has shown that the failing tests pass if this place behaves differently. \
               Of all such places it is the likeliest to be wrong, but another may be.",
    },
    Rule {
        id: "alternative",
        level: "note",
        summary: "A less likely place that explains the failing tests too.",
        help: "Look here if the result of the rule `fault` turns out to be right as it is.",
    },
    Rule {
        id: "suspect",
        level: "note",
        summary: "A place that may be at fault, but is not proved to explain every failing test.",
        help: "The failing runs point here, but no run has shown that a change here mends them.",
    },
    Rule {
        id: "counterexample",
        level: "note",
        summary: "The program and the reference differ on a made-up input.",
        help: "If the problem allows this input, keep it as a test. It changes no verdict.",
    },
    Rule {
        id: "unusable-input",
        level: "error",
        summary: "The program or its tests could not be used.",
        help: "Nothing was diagnosed. Mend what the message names, and check again.",
    },
];

/// Stands for every code of a warning.
const WARNING: Rule = Rule {
    id: "",
    level: "warning",
    summary: "Code that may behave differently elsewhere.",
    help: "This can pass the tests here, and still fail with another compiler or a larger input. \
           The message says what happened.",
};

impl Rule {
    pub(super) fn named(id: &'static str) -> Self {
        let known = RULES.into_iter().find(|rule| rule.id == id);
        known.unwrap_or(Self { id, ..WARNING })
    }

    pub(super) fn to_json(&self) -> Value {
        json!({
            "id": self.id,
            "shortDescription": { "text": self.summary },
            "fullDescription": { "text": format!("{} {}", self.summary, self.help) },
            "help": { "text": self.help },
            "defaultConfiguration": { "level": self.level },
        })
    }
}
