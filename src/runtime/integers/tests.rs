//! Every routine against num-bigint.

use esojit_ir::integer::{Int, Routine};
use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;

use super::{Heap, on_doubles};

/// Limbs that carry, borrow and mislead a guess, at lengths around every threshold.
fn number(random: &mut Rng) -> BigInt {
    let length = random
        .choice([0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 9, 13, 24, 25, 66, 140])
        .unwrap();
    let is_rough = random.bool();
    let mut limb = || match random.u8(..if is_rough { 20 } else { 5 }) {
        0 | 1 => 0,
        2 | 3 => u64::MAX,
        4 => 1 << 63,
        _ => random.u64(..),
    };
    let limbs: BigInt =
        (0..length).fold(BigInt::ZERO, |upper, _| upper << 64 | BigInt::from(limb()));
    let magnitude: BigInt = match random.u8(..6) {
        0 => BigInt::from(1) << limbs.bits(),
        1 => limbs >> random.u8(..64),
        _ => limbs,
    } + random.choice([0, 0, 0, 1, -1]).unwrap();
    if random.bool() { -magnitude } else { magnitude }
}

fn put(heap: &mut Heap, number: &BigInt) -> Int {
    heap.parse(&number.magnitude().to_string(), *number < BigInt::ZERO)
}

#[track_caller]
fn assert_is(heap: &mut Heap, value: Int, expected: &BigInt, context: impl Fn() -> String) {
    assert_eq!(heap.digits(value), expected.to_string(), "{}", context());
    assert_eq!(value.size(), put(heap, expected).size(), "{}", context());
}

#[test]
fn routines_are_exact() {
    let mut random = Rng::with_seed(1);
    let mut heap = Heap::default();
    for _ in 0..12_000 {
        let [mut x, y, z] = [(); 3].map(|()| number(&mut random));
        // Near a multiple, where a quotient's guess is least sure.
        match random.u8(..8) {
            0 => x = &y * &z + random.i64(-1..=1),
            1 => x = &y * random.u64(..20) + random.i64(-1..=1),
            2 => x.clone_from(&y),
            _ => {}
        }
        let mut operands = [&x, &y, &z].map(|it| put(&mut heap, it));
        if x == y {
            operands[1] = operands[0];
        }
        for &routine in Routine::ALL {
            let expected = match routine {
                Routine::Add => &x + &y,
                Routine::Sub => &x - &y,
                Routine::Mul => &x * &y,
                Routine::Div | Routine::Rem if y == BigInt::ZERO => continue,
                Routine::Div => x.div_floor(&y),
                Routine::Rem => x.mod_floor(&y),
                Routine::AtLeast => u8::from(x >= y).into(),
                Routine::AddProduct => &z + &x * &y,
                Routine::SubProduct => &z - &x * &y,
                Routine::Spell | Routine::Read | Routine::Parse => continue,
            };
            let quick = [
                on_doubles(routine, operands),
                heap.apply_short(routine, operands),
            ];
            for result in [heap.apply(routine, operands)]
                .into_iter()
                .chain(quick.into_iter().flatten())
            {
                assert_is(&mut heap, result, &expected, || {
                    format!("{routine} {x:#x} {y:#x} {z:#x}")
                });
            }
        }
        heap.sweep(0);
    }
}

#[test]
fn deferred_products_outlive_their_bases_and_garbage_is_used_again() {
    let mut random = Rng::with_seed(2);
    let mut heap = Heap::default();
    let mut expected = BigInt::from(3) << 2000;
    let mut value = put(&mut heap, &expected);
    for round in 0..3000 {
        let factor = random
            .choice([1, -1, 2, 7, -1000, 1 << 40, i64::MIN])
            .unwrap();
        value = heap.apply(Routine::Mul, [value, Int::word(factor), Int::word(0)]);
        expected *= factor;
        if round % 37 == 0 {
            assert_is(&mut heap, value, &expected, || format!("round {round}"));
        }
        heap.mark(value);
        heap.sweep(1);
    }
    assert!(
        heap.held() as u64 * 8 < 20 * expected.bits(),
        "{}",
        heap.held()
    );
}
