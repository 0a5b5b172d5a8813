//! A caller of every public item of the seven released crates. Compiling it is the test.

#![allow(dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

/// Stands for any value. Nothing here is ever run.
fn any<T>() -> T {
    unreachable!()
}

/// Builds a struct from all its fields, so it stops compiling when one is added or changed.
macro_rules! builds {
    ($name:ident { $($field:tt: $type:ty),* $(,)? }) => {
        let _ = $name { $($field: super::any::<$type>()),* };
    };
}

/// Builds each variant of an enum, and matches on them without a wildcard.
macro_rules! matches_in_full {
    ($name:ident {
        $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $type:ty),* })?),* $(,)?
    }) => {
        for value in [$(
            $name::$variant $(($(super::any::<$item>()),*))? $({ $($field: super::any::<$type>()),* })?
        ),*] {
            match value {
                $($name::$variant { .. } => {})*
            }
        }
    };
}

macro_rules! implements {
    ($type:ty: $($bound:path),*) => {{
        fn check<T: $($bound +)*>() {}
        check::<$type>();
    }};
}

mod diagnose;
mod encode;
mod frontend;
mod interp;
mod ir;
mod logic;
mod suite;
