//! The matrix product against its definition, on every instruction set of this processor.

use noether_lab::numeric::simd::Instructions;
use noether_lab::numeric::{BLOCK, Product, product};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Small whole numbers, so that every sum is exact.
    #[test]
    fn every_shape_gives_the_sums_and_leaves_the_gaps(
        (rows, depth, blocks, gap) in (0..36_usize, 0..20_usize, 0..11_usize, 0..3_usize),
        (packed, accumulate) in any::<(bool, bool)>(),
    ) {
        let (columns, stride) = (blocks * BLOCK, blocks * BLOCK + gap);
        let numbers = |count: usize, period: usize| (0..count).map(|i| (i * i % period) as f32 - 5.0).collect::<Vec<_>>();
        let (a, b, before) = (numbers(rows * depth, 13), numbers(depth * stride, 23), numbers(rows * stride, 7));
        let right = |k: usize, j: usize| b[if packed { (j / BLOCK * depth + k) * BLOCK + j % BLOCK } else { k * stride + j }];
        let mut expected = before.clone();
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            let sum: f32 = (0..depth).map(|k| a[i * depth + k] * right(k, j)).sum();
            expected[i * stride + j] = sum + if accumulate { before[i * stride + j] } else { 0.0 };
        }
        for instructions in Instructions::available() {
            instructions.choose();
            let mut found = before.clone();
            product(Product { rows, depth, columns, stride, packed, accumulate }, &a, &b, &mut found);
            prop_assert_eq!(&found, &expected, "{:?}", instructions);
        }
    }
}

#[test]
fn an_operand_that_is_one_short_is_refused() {
    for short in 0..3 {
        let [a, b, mut c] =
            [(0, 3 * 5), (1, 5 * 32), (2, 3 * 32)].map(|(i, len)| vec![0.0_f32; len - usize::from(i == short)]);
        assert!(std::panic::catch_unwind(move || product(Product::new(3, 5, 32), &a, &b, &mut c)).is_err());
    }
}

#[test]
#[should_panic(expected = "fits")]
fn a_stride_that_would_wrap_around_is_refused() {
    product(Product { stride: usize::MAX - 14, ..Product::new(2, 1, 16) }, &[0.0_f32; 2], &[0.0; 16], &mut [0.0; 16]);
}
