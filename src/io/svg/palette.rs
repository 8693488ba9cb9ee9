//! The colours of pressure.

/// The share of the area at each end of the range that may be left off the scale. Pressure is
/// singular at contact points.
const CLIPPED_AREA: f64 = 0.01;
/// An extreme within this share of the range is no singularity, and stays on the scale.
const MILD_EXCESS: f64 = 0.2;
/// A range below this share of the pressure is the solver's own error.
const UNIFORM: f64 = 1e-8;
/// The part of viridis in use. Dark lines show on its start and white ones on its end.
const RAMP: [f64; 2] = [0.06, 0.95];
/// How much white is mixed in under tracers.
const PALENESS: f64 = 0.68;

pub(super) struct Palette {
    pub range: [f64; 2],
    /// Whether there are values beyond each end.
    pub is_clipped: [bool; 2],
    /// One if the pressure is uniform.
    pub bands: usize,
    is_pale: bool,
}

impl Palette {
    /// `samples` each stand for the same area.
    pub fn new(mut samples: Vec<f64>, bands: usize, is_pale: bool) -> Self {
        samples.sort_unstable_by(f64::total_cmp);
        let quantile = |share: f64| {
            let index = (share * (samples.len() as f64 - 1.0)).round();
            samples.get(index as usize).copied().unwrap_or(0.0)
        };
        let (inner, outer) =
            ([CLIPPED_AREA, 1.0 - CLIPPED_AREA].map(quantile), [0.0, 1.0].map(quantile));
        let is_flat = |[low, high]: [f64; 2]| high - low <= UNIFORM * low.abs().max(high.abs());
        if is_flat(outer) {
            return Self { range: [quantile(0.5); 2], is_clipped: [false; 2], bands: 1, is_pale };
        }
        let excess = |end: usize| (outer[end] - inner[end]).abs() / (inner[1] - inner[0]);
        let is_clipped = [0, 1].map(|end| !is_flat(inner) && excess(end) > MILD_EXCESS);
        let range = [0, 1].map(|end| if is_clipped[end] { inner[end] } else { outer[end] });
        Self { range, is_clipped, bands, is_pale }
    }

    /// The pressures between the bands.
    pub fn levels(&self) -> Vec<f64> {
        let [low, high] = self.range;
        (1..self.bands).map(|k| low + (high - low) * k as f64 / self.bands as f64).collect()
    }

    pub fn colour(&self, band: usize) -> String {
        let share = (band as f64 + 0.5) / self.bands as f64;
        let colour = colorous::VIRIDIS.eval_continuous(RAMP[0] + (RAMP[1] - RAMP[0]) * share);
        mix(colour.as_array(), [255; 3], if self.is_pale { PALENESS } else { 0.0 })
    }
}

/// The colour at a share of the way between two others.
pub(super) fn mix(from: [u8; 3], to: [u8; 3], share: f64) -> String {
    let channel = |k: usize| f64::from(from[k]) * (1.0 - share) + f64::from(to[k]) * share;
    let [red, green, blue] = [0, 1, 2].map(|k| channel(k).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_singular_ends_are_clipped() {
        let mut samples: Vec<f64> = (0..1000).map(f64::from).collect();
        samples.push(1e9);
        let palette = Palette::new(samples, 10, false);
        assert_eq!((palette.range, palette.is_clipped), ([0.0, 990.0], [false, true]));
    }

    #[test]
    fn round_off_makes_no_bands() {
        for pressure in [0.0, -3e-9, 5e7] {
            let palette = Palette::new(vec![pressure, pressure * (1.0 + 1e-12)], 10, false);
            assert!(palette.levels().is_empty());
        }
    }
}
