//! An encoding that cannot fit its effort ends before it has made much.

use faultline_encode::{Bounds, Encoder, Relaxation, Task};
use faultline_frontend::{Request, compile};
use faultline_ir::source::MemoryFiles;
use faultline_logic::{Effort, Terms};
use faultline_suite::Scenario;

#[test]
fn a_huge_block_is_given_up_on_before_it_is_written() {
    let source = "char a[1 << 21], b[1 << 20]; int main(void) { memcpy(a + 4, b, sizeof b); }";
    let files = MemoryFiles::default().with("a.c", source);
    let program = compile(&files, &Request::new("a.c")).program.unwrap();
    let task = Task {
        entry: program.main.unwrap(),
        scenario: &Scenario::default(),
        relaxation: &Relaxation::default(),
        bounds: &Bounds {
            open_iterations: program.loops.ids().map(|_| 1).collect(),
            certain_iterations: 1,
            open_depth: 9,
            certain_depth: 9,
        },
        stop: &|| false,
    };
    let mut terms = Terms::new();
    let replica = Encoder::new(&program).encode(&mut terms, task, &mut Effort::new(500_000));
    assert!(replica.is_none() && terms.lookups() < 1_000);
}
