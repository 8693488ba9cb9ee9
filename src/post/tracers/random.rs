//! Counter-based random numbers, so that a particle's path depends on no other particle.

/// SplitMix64's increment: 2⁶⁴ over the golden ratio.
const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

/// A stream whose n-th number is a hash of its key and n.
pub(super) struct Noise {
    counter: u64,
}

impl Noise {
    pub fn new(key: [u64; 3]) -> Self {
        let absorb = |state: u64, &word: &u64| mix(state.wrapping_add(INCREMENT) ^ word);
        Self { counter: key.iter().fold(0, absorb) }
    }

    /// Uniform in (0, 1].
    pub fn uniform(&mut self) -> f64 {
        self.counter = self.counter.wrapping_add(INCREMENT);
        ((mix(self.counter) >> 11) + 1) as f64 / (1_u64 << 53) as f64
    }

    /// Two independent standard normal numbers, by Marsaglia's polar method.
    pub fn normal_pair(&mut self) -> [f64; 2] {
        loop {
            let [a, b] = [2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0];
            let square = a * a + b * b;
            if square > 0.0 && square < 1.0 {
                let scale = (-2.0 * square.ln() / square).sqrt();
                return [a * scale, b * scale];
            }
        }
    }
}

/// SplitMix64's finaliser.
fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}
