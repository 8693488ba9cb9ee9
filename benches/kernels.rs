//! The machine's limits, and the linear algebra's rates beside them, on one thread.
//!
//! The factors are private to the library, so its source is included here. The matrices have the
//! pattern of Stokes flow on a square and a cube. It prints one line of JSON.

#[allow(dead_code, unused_imports)]
#[path = "../src/linalg/mod.rs"]
mod linalg;
#[allow(dead_code, clippy::duplicate_mod)]
#[path = "../src/linalg/tests/systems.rs"]
mod systems;

use linalg::{LinearSolver, Multifrontal, Precision, Workers};
use meniscus::{Error, Result};
use pulp::{Arch, Simd, WithSimd};
use std::hint::black_box;
use std::time::Instant;
use systems::{Grid, System};

const REPEATS: usize = 7;
/// Independent sums, enough to hide the latency of a multiply-add.
const CHAINS: usize = 12;
/// Far more than any cache holds.
const STREAMED_BYTES: usize = 1 << 30;
/// Arrays read side by side, which draws more from memory than a single one does.
const STREAMS: usize = 4;

fn main() -> Result<()> {
    let (bandwidth, peak) = (bytes_per_second(), operations_per_second());
    let mut entries = vec![format!("\"bandwidth\": {bandwidth:e}, \"peak\": {peak:e}")];
    for (dim, cubes) in [(2, 108), (3, 10)] {
        let grid = Grid::cubes(dim, cubes, 1.0, 1);
        let System { pattern, matrix, .. } = System::flow(&grid, 1);
        let (stored, multiply_adds) = pattern.factor_work();
        let (mut factors, workers) = (Multifrontal::default(), Workers::new(1));
        // This limit keeps the precision from rising.
        let limit = pattern.peak_bytes(Precision::Single) as f64;
        factors.analyse(&pattern, Precision::Single, limit)?;
        let once = || factors.factor(&pattern, &matrix, &workers, &mut || Ok(())).expect("memory");
        let factor = 2.0 * multiply_adds / seconds(once);
        let mut x = vec![0.0; pattern.len()];
        let solve = (stored * size_of::<f32>()) as f64
            / seconds(|| {
                x.fill(1.0);
                factors.solve(&pattern, &mut x, &workers);
            });
        entries.push(format!(
            "\"unknowns_{dim}\": {}, \"factor_{dim}\": {factor:e}, \"solve_{dim}\": {solve:e}",
            pattern.len()
        ));
    }
    println!("{{{}}}", entries.join(", "));
    Ok(())
}

/// The least time that a task takes.
fn seconds<T>(mut task: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(task());
        start.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(once).fold(f64::INFINITY, f64::min)
}

fn bytes_per_second() -> f64 {
    struct Sum<'a>(&'a [f32]);
    impl WithSimd for Sum<'_> {
        type Output = ();
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let vectors = S::as_simd_f32s(self.0).0;
            let (length, mut sums) = (vectors.len() / STREAMS, [simd.splat_f32s(0.0); STREAMS]);
            for index in 0..length {
                for (stream, sum) in sums.iter_mut().enumerate() {
                    *sum = simd.add_f32s(*sum, vectors[stream * length + index]);
                }
            }
            black_box(sums);
        }
    }
    let values = vec![1.0; STREAMED_BYTES / size_of::<f32>()];
    STREAMED_BYTES as f64 / seconds(|| Arch::new().dispatch(Sum(black_box(&values))))
}

/// In single precision, with the widest vectors. A multiply-add counts as two.
fn operations_per_second() -> f64 {
    const ROUNDS: usize = 10_000_000;
    struct MultiplyAdds;
    impl WithSimd for MultiplyAdds {
        type Output = usize;
        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) -> usize {
            let [factor, term] = black_box([simd.splat_f32s(0.5); 2]);
            let mut sums = black_box([term; CHAINS]);
            for _ in 0..ROUNDS {
                for sum in &mut sums {
                    *sum = simd.mul_add_e_f32s(*sum, factor, term);
                }
            }
            black_box(sums);
            2 * ROUNDS * CHAINS * size_of::<S::f32s>() / size_of::<f32>()
        }
    }
    let mut operations = 0;
    let time = seconds(|| operations = Arch::new().dispatch(MultiplyAdds));
    operations as f64 / time
}
