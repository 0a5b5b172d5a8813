//! Writes a weighted formula, with every operator exact, for other MaxSAT solvers to read.

use std::io::{self, Write};

use rustsat::instances::fio::dimacs::{self, WcnfLine};
use rustsat::types::Clause;

use crate::blast::Blaster;
use crate::cnf::Cnf;
use crate::terms::Terms;
use crate::value::Bool;

/// Writes DIMACS WCNF. A comment line `c LITERAL NAME` names the literal of each soft term.
/// It is an error if the formula depends on an opaque function.
pub fn write_wcnf(
    terms: &Terms,
    hard: &[Bool],
    softs: &[(Bool, u64, String)],
    mut out: impl Write,
) -> io::Result<()> {
    let mut blaster = Blaster::default();
    let mut roots = hard
        .iter()
        .chain(softs.iter().map(|soft| &soft.0))
        .map(|term| term.id())
        .collect();
    blaster.advance(terms, &mut roots, usize::MAX);

    let mut cnf = Cnf::default();
    let literals: Vec<_> = softs
        .iter()
        .map(|soft| cnf.literal(blaster.bit(soft.0)))
        .collect();
    for id in std::mem::take(&mut blaster.abstracted) {
        let exact = blaster.exact(terms, id).ok_or_else(|| {
            let message =
                "the formula applies a function, such as sqrt, that has no encoding as clauses";
            io::Error::new(io::ErrorKind::Unsupported, message)
        })?;
        cnf.require_equal(blaster.bits_of(id, terms.width(id)), &exact);
    }
    for &term in hard {
        cnf.require(&blaster.circuit, blaster.bit(term));
    }

    let mut lines = Vec::new();
    for (literal, (.., name)) in literals.iter().zip(softs) {
        lines.push(WcnfLine::Comment(format!(
            "{} {}\n",
            literal.to_ipasir(),
            name.replace(['\r', '\n'], " ")
        )));
    }
    while !cnf.is_complete() {
        cnf.advance(&blaster.circuit, 1, |clause| {
            lines.push(WcnfLine::Hard(Clause::from(clause)))
        });
        dimacs::write_wcnf(&mut out, lines.drain(..))?;
    }
    let weighted = literals
        .iter()
        .zip(softs)
        .map(|(&literal, soft)| WcnfLine::Soft(Clause::from([literal]), soft.1 as usize));
    dimacs::write_wcnf(&mut out, lines.into_iter().chain(weighted))?;
    out.flush()
}
