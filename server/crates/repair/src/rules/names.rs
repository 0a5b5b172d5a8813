//! Changes that put another name in the place of one: a variable, a constant or a member.

use faultline_frontend::outline::{Base, NodeId, NodeKind, Outline};
use rustc_hash::FxHashMap;

use super::operands::Role;
use super::{MAX_ALTERNATIVES, Mutator};
use crate::rule::Rule;

/// How many of the constants that are defined next to one are tried for it.
const MAX_CONSTANTS: u32 = 6;

/// The constants that a file defines, by their distance from the one of this name.
fn constants_around(outline: &Outline, name: &str) -> Option<Vec<NodeId>> {
    let is_constant = |&it: &NodeId| match outline[it].kind {
        NodeKind::Define => outline[it].children.len() == 1,
        kind => kind == NodeKind::Enumerator,
    };
    let mut constants: Vec<NodeId> = outline.ids().filter(is_constant).collect();
    let own = constants.remove(constants.iter().position(|&it| outline.token(it) == name)?);
    constants.sort_by_key(|&it| it.distance(own));
    Some(constants)
}

impl<'a> Mutator<'a> {
    /// The variables that could stand for an expression, each with a surcharge for its distance.
    pub(super) fn other_variables(&self, id: NodeId) -> Vec<(&'a str, u32)> {
        let shape = self.outline.shape(id);
        let uses = self.nearby(id, NodeKind::Name).into_iter().enumerate();
        let distances: FxHashMap<&str, usize> =
            uses.rev().map(|(rank, it)| (self.text(it), rank)).collect();
        let visible = self.outline.in_scope(id).filter(|it| !it.is_function);
        let mut found: Vec<(bool, usize, &str)> = visible
            .filter(|it| it.shape.converts_to(shape) || it.shape == shape && shape.depth > 0)
            .map(|it| {
                let name = self.token(it.declarator);
                let nearest = distances.get(name).copied();
                let differs = (it.shape.base == Base::Float) != (shape.base == Base::Float);
                (differs, nearest.unwrap_or(usize::MAX), name)
            })
            .filter(|&(_, _, name)| name != self.text(id) && name != "argc")
            .collect();
        // A function may have thousands of variables, and a few of them may share a name.
        if found.len() > 2 * MAX_ALTERNATIVES {
            found.select_nth_unstable(2 * MAX_ALTERNATIVES);
            found.truncate(2 * MAX_ALTERNATIVES);
        }
        found.sort_unstable();
        found.dedup();
        let ranked = found.into_iter().take(MAX_ALTERNATIVES).zip(0..);
        ranked
            .map(|((differs, _, name), rank)| (name, rank / 2 + 4 * u32::from(differs)))
            .collect()
    }

    pub(super) fn name(&mut self, id: NodeId) {
        match (self.outline.resolve(id), self.text(id)) {
            (Some(declared), _) if declared.is_function => {}
            (Some(_), _) => {
                let is_target = self.user(id).is_some_and(|(user, via)| {
                    matches!(self.kind(user), NodeKind::Assign | NodeKind::Update)
                        && self.children(user)[0] == via
                });
                for (other, extra) in self.other_variables(id) {
                    if !is_target || self.is_assignable_name(other, id) {
                        self.replace_by_name(id, other, Rule::OtherVariable + extra);
                    }
                }
                if self.role(id) == Some(Role::Index) {
                    self.replace(id, "0", Rule::FirstElement);
                }
            }
            (None, "EOF") => {
                self.replace(id, "'\\n'", Rule::EofToCharacter);
                self.replace(id, "'\\0'", Rule::EofToCharacter);
            }
            (None, "true") => _ = self.replace(id, "false", Rule::FlipBoolean),
            (None, "false") => _ = self.replace(id, "true", Rule::FlipBoolean),
            (None, _) => self.named_constant(id),
        }
    }

    /// Tries the constants that are defined next to this one, here or in a header.
    fn named_constant(&mut self, id: NodeId) {
        let mut files = [self.outline]
            .into_iter()
            .chain(self.headers.iter().copied());
        let found = files.find_map(|file| Some((file, constants_around(file, self.text(id))?)));
        let Some((file, mut constants)) = found else {
            return;
        };
        let at = self.span(id);
        constants.retain(|&it| file[it].span.file != at.file || file[it].span.end <= at.start);
        for (other, rank) in constants.into_iter().zip(0..MAX_CONSTANTS) {
            self.replace(id, file.token(other), Rule::OtherConstant + rank);
        }
        for (other, extra) in self.other_variables(id) {
            self.replace_by_name(id, other, Rule::NumberToVariable + extra);
        }
    }

    pub(super) fn member(&mut self, id: NodeId) {
        let &[owner] = self.children(id) else {
            return;
        };
        let (shape, own) = (self.outline.shape(id), self.token(id));
        let members = self.outline.members(self.outline.shape(owner)).iter();
        let others = members
            .filter(|(name, ty)| name != own && (ty.shape == shape || ty.shape.converts_to(shape)));
        for (name, ty) in others.take(MAX_ALTERNATIVES) {
            self.replace_token(
                id,
                name,
                Rule::OtherMember + if ty.shape == shape { 0 } else { 4 },
            );
        }
    }
}
