//! On Linux, links the C++ runtime that Glucose needs into the binary, so that it runs on a machine
//! without one. Where the compiler has no static library, the shared one is used.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const LIBRARY: &str = "libstdc++.a";

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rerun-if-env-changed=CXX");
    let variable = |name| env::var(name).unwrap_or_default();
    if variable("CARGO_CFG_TARGET_OS") != "linux" || variable("HOST") != variable("TARGET") {
        return;
    }
    // Glucose's crate asks for `-lstdc++`. The linker takes that from the first folder that has it.
    let folder = PathBuf::from(variable("OUT_DIR"));
    if static_library().is_some_and(|library| fs::copy(library, folder.join(LIBRARY)).is_ok()) {
        println!("cargo:rustc-link-search=native={}", folder.display());
    }
}

fn static_library() -> Option<PathBuf> {
    let compiler = env::var_os("CXX").unwrap_or_else(|| "c++".into());
    let question = format!("-print-file-name={LIBRARY}");
    let answer = Command::new(compiler).arg(question).output().ok()?.stdout;
    let path = Path::new(std::str::from_utf8(&answer).ok()?.trim());
    path.is_absolute().then(|| path.to_owned())
}
