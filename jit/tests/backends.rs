//! Both code generators on IR text, against the IR's own definition of each operation.

use std::borrow::Cow;

use esojit_ir::check::Checker;
use esojit_ir::code::{Label, Machine};
use esojit_ir::layout::{FUEL, HEAP};
use esojit_ir::passes::divide_by_constants;
use esojit_ir::ssa::{self, BinOp, Cond, Function, Reason};
use esojit_jit::{Backend, Code, Exit, Exits};

const EDGES: [i64; 17] = [
    0,
    1,
    -1,
    2,
    3,
    -3,
    7,
    9,
    64,
    1000,
    i32::MAX as i64,
    i32::MIN as i64,
    1 << 31,
    1 << 32,
    (1 << 62) + 1,
    i64::MAX,
    i64::MIN,
];

struct Compiled {
    code: Code,
    exits: Exits,
    arena: Vec<i64>,
}

impl Compiled {
    /// Runs with these first variables, and returns the exit.
    fn run(&mut self, variables: &[i64]) -> Exit {
        self.arena[..variables.len()].copy_from_slice(variables);
        self.arena[FUEL as usize] = 100;
        // SAFETY: the tests' functions reach only slots, spills and the first cells of the heap.
        self.exits.list()[unsafe { self.code.run(self.arena.as_mut_ptr()) }]
    }
}

fn compile_function(function: &Function) -> Vec<Compiled> {
    ssa::verify(function).unwrap();
    let mut checker = Checker::new(Machine::Array {
        cells: 64,
        named: Vec::new(),
    });
    let proved = checker.prove(Cow::Borrowed(function), 1).unwrap();
    let compile = |backend: Backend| {
        let exits = Exits::of(function);
        Compiled {
            code: backend.compile(&proved, &exits, false).unwrap(),
            exits,
            arena: vec![0; HEAP as usize + 64],
        }
    };
    [Backend::Baseline, Backend::Cranelift]
        .into_iter()
        .filter(|it| it.is_available())
        .map(compile)
        .collect()
}

fn parse(text: &str) -> Function {
    ssa::parse(&format!(
        "b0 @0:\n v0 = load var[0]\n v1 = load var[1]\n{}",
        text.replace("; ", "\n")
    ))
    .unwrap()
}

/// Checks `operation` on all pairs of edge values, with the second in a register and as a constant.
/// `expected` gives no value where it must exit.
fn check(
    operation: &str,
    applies: impl Fn(i64, i64) -> bool,
    expected: impl Fn(i64, i64) -> Option<i64>,
) {
    for constant in EDGES.map(Some).into_iter().chain([None]) {
        let second = constant.map_or("v1".into(), |it| it.to_string());
        let mut function = parse(&format!(
            "v2 = {operation} v0, {second}; store var[2], v2; jump @1"
        ));
        let pairs = EDGES
            .iter()
            .flat_map(|&a| EDGES.map(|b| (a, b)))
            .filter(|&(a, b)| constant.is_none_or(|it| it == b) && applies(a, b));
        if pairs.clone().next().is_none() {
            continue;
        }
        let plain = compile_function(&function);
        divide_by_constants::run(&mut function);
        for mut compiled in plain.into_iter().chain(compile_function(&function)) {
            for (a, b) in pairs.clone() {
                let result =
                    (compiled.run(&[a, b]) == Exit::Edge(Label(1))).then_some(compiled.arena[2]);
                assert_eq!(result, expected(a, b), "{operation} {a}, {b}");
            }
        }
    }
}

#[test]
fn wrapping_arithmetic() {
    for op in [
        BinOp::Add,
        BinOp::Sub,
        BinOp::Mul,
        BinOp::MulHigh,
        BinOp::And,
        BinOp::Xor,
    ] {
        check(op.name(), |_, _| true, |a, b| op.apply(a, b));
    }
}

#[test]
fn division_rounds_down() {
    let is_defined = |a, b| b != 0 && (a, b) != (i64::MIN, -1);
    let quotient =
        |a: i64, b: i64| (i128::from(a) * i128::from(b.signum())).div_euclid(i128::from(b).abs());
    check("div", is_defined, |a, b| Some(quotient(a, b) as i64));
    check("rem", is_defined, |a, b| {
        Some((i128::from(a) - quotient(a, b) * i128::from(b)) as i64)
    });
}

#[test]
fn checked_arithmetic_exits_exactly_on_overflow() {
    check("checked add", |_, _| true, i64::checked_add);
    check("checked sub", |_, _| true, i64::checked_sub);
    check("checked mul", |_, _| true, i64::checked_mul);
}

#[test]
fn comparisons() {
    for &cond in Cond::ALL {
        check(
            cond.name(),
            |_, _| true,
            |a, b| Some(cond.holds(a, b).into()),
        );
    }
}

#[test]
fn the_ring_s_pointer_wraps_both_ways() {
    for (by, size) in [(1, 3), (2, 3), (1, 200), (199, 200), (100, 200)] {
        for mut compiled in compile_function(&parse(&format!(
            "v2 = turn v0, {by}, {size}; store var[2], v2; jump @1"
        ))) {
            for index in 0..size {
                compiled.run(&[index]);
                assert_eq!(compiled.arena[2], (index + by) % size);
            }
        }
    }
}

#[test]
fn switches_dense_and_sparse() {
    let cases = [i64::MIN, -2, -1, 0, 1, 3, 7, 1000, 1 << 32];
    let arms: String = cases
        .iter()
        .zip(10..)
        .map(|(case, label)| format!("{case}: @{label}, "))
        .collect();
    for mut compiled in compile_function(&parse(&format!("switch v0, {arms}else: @9"))) {
        for value in EDGES.into_iter().chain(cases) {
            let label = cases
                .iter()
                .position(|&case| case == value)
                .map_or(9, |at| 10 + at as u64);
            assert_eq!(compiled.run(&[value]), Exit::Edge(Label(label)));
        }
    }
}

/// More values than registers go round a loop, each taking its neighbour's place.
#[test]
fn an_exit_pays_what_its_block_owes() {
    let list = |values: &mut dyn Iterator<Item = i64>| {
        values
            .map(|it| format!("v{}", 10 + it % 20))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let owes: String = (0..20)
        .map(|at| format!("owe cells[{at}], v{}; ", 10 + at))
        .collect();
    let start = (0..20)
        .map(|it| it.to_string())
        .collect::<Vec<_>>()
        .join(", ");
    let text = format!(
        "jump b1({start}); b1({}) @5:; {owes}poll 10; within v10, v, width; jump b1({})",
        list(&mut (0..20)),
        list(&mut (1..21))
    );
    for (range, exit, turns) in [
        ("0, 6", Exit::Guard(Label(5), Reason::Width), 7),
        ("0, 99", Exit::Poll(Label(5)), 10),
    ] {
        for mut compiled in compile_function(&parse(
            &text.replace("v, width", &format!("{range}, width")),
        )) {
            assert_eq!(compiled.run(&[]), exit);
            assert!(
                compiled.arena[HEAP as usize..][..20]
                    .iter()
                    .copied()
                    .eq((0..20).map(|it| (it + turns) % 20))
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_page_is_writable_and_executable() {
    let _mapped = compile_function(&parse("jump @1"));
    assert!(
        !std::fs::read_to_string("/proc/self/maps")
            .unwrap()
            .contains(" rwx")
    );
}
