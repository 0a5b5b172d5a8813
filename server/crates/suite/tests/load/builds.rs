//! What build files say about a test program.

use faultline_suite::load_plan;

use crate::projects::{HEADER, SOURCE, SUITE, paths};
use crate::{in_memory, planned};

/// Only a build file can tell that `src/ring.c` is meant, and not `old/ring.c`.
fn with_project<'a>(build_files: &[(&'a str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    let project = [
        ("tests/test_ring.c", SUITE),
        ("src/ring.h", HEADER),
        ("src/ring.c", SOURCE),
        ("old/ring.h", HEADER),
        ("old/ring.c", SOURCE),
    ];
    [&project, build_files].concat()
}

/// As a compiler's arguments.
fn built(build_files: &[(&str, &str)]) -> String {
    let plan = planned(&with_project(build_files));
    let include = paths(&plan.include).into_iter().map(|it| format!("-I{it}"));
    let define = plan.define.iter().map(|it| format!("-D{it}"));
    let sources = paths(&plan.sources).into_iter().map(str::to_owned);
    Vec::from_iter(sources.chain(include).chain(define)).join(" ")
}

const MAKEFILES: [&str; 9] = [
    "t: tests/test_ring.c src/*.c\n\t@$(CC) -I src -DN=4 -DNDEBUG $^ -o $@ && ./t\n",
    "# the usual\r\nCFLAGS := -Isrc \\\r\n  -DN=4 # size\r\nOBJ = $(patsubst %.c,%.o,$(wildcard src/*.c))\r\n\
     t: tests/test_ring.o $(OBJ)\r\n\tgcc-13 -o $@ $^\r\n",
    "CPPFLAGS = -Isrc\nCPPFLAGS += -DN=$(N)\nN ?= 4\nN ?= 5\ntests/test_ring: src/ring.o\n",
    "VPATH = src:tests\nS = ring.c\nt: test_ring.o libring.a\n\t$(CC) $< -L. -lring -o $@\n\
     libring.a: $(S:.c=.o)\n\t$(AR) rcs $@ $^\n.c.o:\n\t$(CC) -Isrc -DN=4 -c $<\n",
    "ifeq ($(OS),Windows_NT)\nF = -DN=1\nelse ifdef OS\nF = -DN=2\nelse\n  F = -DN=4\nendif\n\
     t:\nifneq \"$(F)\" \"\"\n\tcc -Isrc $(F) tests/test_ring.c src/ring.c\nendif\n",
    "T = $(basename $(notdir $(wildcard tests/*.c)))\ncheck: $(addprefix bin/,$(T))\ncheck: F += -DN=4\n\
     bin/%: tests/%.c obj/ring.o | bin\n\tccache clang -Isrc $(F) $^ -o $@\nobj/%.o: src/%.c\n\tcc -c $< -o $@\n",
    "define program\n$(1): tests/$(1).c src/ring.c\n\t$$(CC) -I$(CURDIR)/src -DN=$(2) $$^ -o $$@\nendef\n\
     $(foreach t,test_ring,$(eval $(call program,$(t),4)))\n",
    "release: ; cc -Iold -DN=9 tests/test_ring.c old/ring.c\n\
     test:\n\techo cc tests/test_ring.c\n\tcd tests && cc -I../src -DN=3 -DN=4 test_ring.c ../src/ring.c\n",
    "X := $(shell echo -DN=9)\nO = src/ring.o tests/test_ring.o\n$(O): %.o: %.c\n\tcc $(X) -Isrc -DN=4 -c $< -o $@\n\
     t: $(O)\n\tcc $(filter %.o,$^)\n",
];

const CMAKE_LISTS: [&str; 4] = [
    "project(r C)\nadd_executable(t tests/test_ring.c src/ring.c)\ninclude_directories(src)\nadd_definitions(-DN=4 -Wall)",
    "PROJECT(r)\nfile(GLOB_RECURSE S CONFIGURE_DEPENDS \"${PROJECT_SOURCE_DIR}/src/*.c\")\nadd_library(ring STATIC ${S})\n\
     add_library(r::ring ALIAS ring) # comment )\n#[[ add_definitions(-DN=1)\n]]\n\
     target_include_directories(ring PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/src> $<INSTALL_INTERFACE:include>)\n\
     option(RING_BUILD_TESTS \"Build them\" OFF)\nif(RING_BUILD_TESTS)\n add_subdirectory(tests)\nendif()",
    "project(r)\nfunction(unit name)\n add_executable(${name} tests/test_${name}.c ${ARGN})\n\
     target_compile_options(${name} PRIVATE -Isrc)\nendfunction()\nset(A ring)\nset(B_ring src/ring.c)\n\
     set(CMAKE_C_FLAGS \"${CMAKE_C_FLAGS} -DN=4\")\nforeach(t IN LISTS A)\n unit(${t} ${B_${t}})\nendforeach()",
    "project(r)\nif(WIN32 OR (MSVC AND UNIX))\n set(D old)\nelseif(NOT CMAKE_C_COMPILER_ID MATCHES \"GNU|Clang\")\n set(D old)\n\
     else()\n if(0)\n else()\n set(D src)\n endif()\nendif()\nlist(APPEND S ${D}/ring.c)\nadd_executable(t tests/test_ring.c)\n\
     target_sources(t PRIVATE ${S})\ntarget_include_directories(t PRIVATE ${D})\nadd_compile_definitions(N=4)",
];
const TESTS_CMAKE_LIST: (&str, &str) = (
    "tests/CMakeLists.txt",
    "add_executable(t test_ring.c)\ntarget_link_libraries(t PRIVATE r::ring m)\ntarget_compile_definitions(t PRIVATE N=4)",
);

const COMPILE_COMMANDS: &str = r#"[
    {"directory": "/build", "file": "../src/ring.c", "command": "cc -I/src -c ../src/ring.c"},
    {"directory": "/", "file": "/tests/test_ring.c", "arguments": ["cc", "-D", "N=4", "-c", "tests/test_ring.c"]}
]"#;

const CEEDLING: &str = ":paths:\n  :test:\n    - +:tests/**\n  :source:\n    - '*'\n    - -:old\n    - -:tests\n\
    :defines:\n  :common: &common [N=4]\n  :test:\n    - *common\n";

const EXPECTED: &str = "src/ring.c -Isrc -DN=4";

#[test]
fn makefiles_are_followed() {
    for makefile in MAKEFILES {
        assert_eq!(built(&[("Makefile", makefile)]), EXPECTED, "{makefile}");
    }
    let old_mac = MAKEFILES[2].replace('\n', "\r");
    assert_eq!(built(&[("Makefile", &old_mac)]), EXPECTED);
    let nearer = "include ../flags.mk\nt: ; $(CC) $(F) test_ring.c ../src/ring.c";
    assert_eq!(
        built(&[
            ("tests/Makefile", nearer),
            ("flags.mk", "F = -I../src -DN=4")
        ]),
        EXPECTED
    );
}

#[test]
fn cmake_lists_are_followed() {
    for list in CMAKE_LISTS {
        assert_eq!(
            built(&[("CMakeLists.txt", list), TESTS_CMAKE_LIST]),
            EXPECTED,
            "{list}"
        );
    }
}

#[test]
fn compile_commands_come_before_other_build_files() {
    let makefile = ("Makefile", "t: ; cc -Iold tests/test_ring.c old/ring.c");
    assert_eq!(
        built(&[("build/compile_commands.json", COMPILE_COMMANDS), makefile]),
        EXPECTED
    );
    assert_eq!(
        built(&[("compile_commands.json", "[{"), makefile]),
        "old/ring.c -Iold"
    );
}

#[test]
fn automake_gives_files_and_flags() {
    let text = "AM_CPPFLAGS = -I$(top_srcdir)/src\nAM_CFLAGS = -DN=9\nTESTS = test-ring\ncheck_PROGRAMS = $(TESTS)\n\
        test_ring_SOURCES = test_ring.c ../src/ring.c ../src/ring.h\ntest_ring_CFLAGS = -DN=4";
    assert_eq!(built(&[("tests/Makefile.am", text)]), EXPECTED);
}

#[test]
fn automake_gives_the_files_and_flags_of_a_library_in_another_folder() {
    let tests = "check_PROGRAMS = test_ring\nLDADD = $(top_builddir)/src/libring.la -lm";
    let library = "libring_la_SOURCES = ring.c ring.h\nlibring_la_CFLAGS = -I$(srcdir) -DN=4";
    let files = [("tests/Makefile.am", tests), ("src/Makefile.am", library)];
    assert_eq!(built(&files), EXPECTED);
}

#[test]
fn what_the_build_may_do_besides_is_said() {
    let files = [("test_ring.c", SUITE), ("meson.build", "")];
    let loaded = load_plan(
        &in_memory(&files),
        "test_ring.c".as_ref(),
        None,
        Some("".as_ref()),
    );
    assert!(loaded.notes[0].starts_with("`ring.h` is not in the project; if the build generates"));
    assert!(loaded.plan.unwrap().notes_on_failure[0].contains("`meson.build`"));
}

#[test]
fn ceedling_gives_paths_and_macros() {
    assert_eq!(
        built(&[("project.yml", CEEDLING)]),
        "src/ring.c -Itests -Isrc -DN=4"
    );
}

#[test]
fn other_builds_of_the_same_tests_are_named() {
    let makefile = "a b: ; cc -Isrc -DN=$@ tests/test_ring.c src/ring.c -o $@";
    let files = in_memory(&with_project(&[("Makefile", makefile)]));
    let loaded = load_plan(
        &files,
        "tests/test_ring.c".as_ref(),
        None,
        Some("".as_ref()),
    );
    let assumption = loaded.assumption.unwrap();
    assert!(
        assumption.contains("as `Makefile` builds `a` (not `b`)"),
        "{assumption}"
    );
}

/// With any text in a file, the project still has its test program, or an error that says why not.
fn survives(name: &str, text: &str) {
    let files = in_memory(&with_project(&[(name, text)]));
    let loaded = load_plan(
        &files,
        "tests/test_ring.c".as_ref(),
        None,
        Some("".as_ref()),
    );
    assert!(loaded.is_found_suite, "{text}");
}

#[test]
fn build_files_without_an_end_are_given_up() {
    let doubling = |line: &str| line.repeat(60);
    survives(
        "Makefile",
        "A = $(A) $(A)\ninclude Makefile Makefile\nt: t $(A)\n%: %.a ; x\n%: %.b ; x\nu: v",
    );
    survives(
        "Makefile",
        &format!("A := x\n{}", doubling("A := $(A) $(A)\n")),
    );
    survives("Makefile", &"$(".repeat(10_000));
    survives(
        "CMakeLists.txt",
        "function(f)\nf()\nf()\nendfunction()\nf()",
    );
    survives(
        "CMakeLists.txt",
        "add_subdirectory(.)\ninclude(CMakeLists.txt)",
    );
    survives(
        "CMakeLists.txt",
        &format!("set(A x)\n{}", doubling("set(A \"${A}${A}\")\n")),
    );
}

#[test]
fn damaged_files_never_panic() {
    let rounds = std::env::var("FAULTLINE_ROUNDS").map_or(300, |it| it.parse().unwrap());
    let samples = Vec::from_iter(
        (MAKEFILES.map(|it| ("Makefile", it)).into_iter())
            .chain(CMAKE_LISTS.map(|it| ("CMakeLists.txt", it)))
            .chain([("compile_commands.json", COMPILE_COMMANDS), ("project.yml", CEEDLING)])
            .chain([("src/ring.h", "#if defined(A) || B > 1\n#include <a/b.h>\n#else\nint (*f(int))(int), a[] = {1};\n#endif\n/* x */ char c = '\\'';")]),
    );
    let signs = Vec::from_iter("$(){}[]\"'\\#%:=;,<>*/ \t\né".chars());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..rounds {
        let (name, text) = samples[random.usize(..samples.len())];
        let mut text = Vec::from_iter(text.chars());
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..text.len());
            match random.u8(..8) {
                0 => text.truncate(at + 1),
                1..4 if text.len() > 1 => drop(text.remove(at)),
                _ => text.insert(at, signs[random.usize(..signs.len())]),
            }
        }
        survives(name, &String::from_iter(text));
    }
}
