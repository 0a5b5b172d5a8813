//! Writes the initializers of static objects into their first bytes.

use faultline_ir::GlobalId;

use super::Checker;
use super::constant::{Purpose, word};
use crate::tree::{Expr, ExprKind, Part, Start};
use crate::types::{self, Type};
use crate::{Result, fail, limits};

fn missing_function<'a>(value: &Expr<'a>) -> Option<&'a str> {
    match value.kind {
        ExprKind::Unmodelled(what) if value.ty.signature().is_some() => Some(what),
        ExprKind::AddressOf(inner) | ExprKind::Convert(inner) => missing_function(inner),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// Gives a static object its size and its first bytes.
    pub(super) fn initialize_global(
        &mut self,
        id: GlobalId,
        ty: Type<'a>,
        start: Start<'a>,
    ) -> Result<()> {
        let parts = match start {
            Start::Value(value) => &[Part {
                offset: 0,
                bits: None,
                value,
            }][..],
            Start::Parts(parts) => parts,
            Start::Undefined | Start::Sized(_) => &[],
        };
        if self.function.depth > 0 {
            self.module.owners.insert(id, self.function.name);
        }
        let mut image = std::mem::take(&mut self.module.globals.table[id].initial);
        // A flexible array member makes the object larger than its type.
        let mut size = self.module.records.size_of(ty).unwrap_or(0);
        for part in parts {
            self.watch.step()?;
            self.write_part(part, &mut image)?;
            let is_number = part.value.ty.is_arithmetic() && self.build.markers;
            if let Some(span) = part.value.span.filter(|_| is_number && !self.is_trusted()) {
                (self.module.initial_numbers).push((id, part.offset as u32, span));
            }
            if part.bits.is_none() {
                size =
                    size.max(part.offset + self.module.records.size_of(part.value.ty).unwrap_or(0));
            }
        }
        let global = &mut self.module.globals.table[id];
        (global.bytes, global.initial) = (global.bytes.max(size as u32), image);
        Ok(())
    }

    fn write_part(&mut self, part: &Part<'a>, image: &mut Vec<u8>) -> Result<()> {
        let (value, offset) = (part.value, part.offset as usize);
        let bytes = match value.ty.scalar() {
            Some(scalar) => self.bits(value, Purpose::Initializer).map(|bits| {
                let old = word(image.get(offset..).unwrap_or_default());
                let merged = part.bits.map_or(bits, |field| {
                    old & !field.mask() | bits << field.shift & field.mask()
                });
                let bytes = part.bits.map_or(scalar.bytes(), |field| field.bytes.into());
                merged.to_le_bytes()[..bytes as usize].to_vec()
            }),
            None => self.bytes(value, Purpose::Initializer),
        };
        let Some(bytes) = bytes else {
            return match value.ty.kind {
                _ if let Some(what) = missing_function(value) => {
                    fail(value.span, format!("this initializer needs {what}"))
                }
                types::Kind::Unmodelled(what) => {
                    fail(value.span, format!("{} is not modelled", what.name()))
                }
                _ => fail(
                    value.span,
                    "a global or static variable must start with a constant",
                ),
            };
        };
        let end = offset + bytes.len();
        self.initialized_bytes += end.saturating_sub(image.len()).max(bytes.len()) as u64;
        if self.initialized_bytes > limits::INITIALIZED_BYTES {
            return fail(
                value.span,
                format!(
                    "initializers set over {} MiB of static data",
                    limits::INITIALIZED_BYTES >> 20
                ),
            );
        }
        image.resize(image.len().max(end), 0);
        image[offset..end].copy_from_slice(&bytes);
        Ok(())
    }
}
