//! The numbers that a host sets by key.

use crate::{Error, Result};

/// The values that a key accepts. None accepts NaN or an infinity.
#[derive(Clone, Copy)]
pub(super) enum Range {
    Any,
    Positive,
    NotNegative,
    Between(f64, f64),
    Whole(f64, f64),
}

impl Range {
    pub fn check(self, key: &str, value: f64) -> Result<()> {
        let (holds, wanted) = match self {
            Self::Any => (true, "a finite number".to_owned()),
            Self::Positive => (value.is_normal() && value > 0.0, "positive and finite".to_owned()),
            Self::NotNegative => (value >= 0.0, "zero or positive, and finite".to_owned()),
            Self::Between(low, high) => {
                ((low..=high).contains(&value), format!("between {low:e} and {high}"))
            }
            Self::Whole(low, high) => (
                (low..=high).contains(&value) && value.fract() == 0.0,
                format!("a whole number from {low} to {high}"),
            ),
        };
        if holds && value.is_finite() {
            return Ok(());
        }
        Err(Error::Argument(format!("\"{key}\" must be {wanted}, but is {value:?}.")))
    }
}

macro_rules! settings {
    ($($key:ident = $default:expr, $range:expr;)*) => {
        /// In the host's units, each under the name of its key.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct Settings {
            $(pub $key: f64,)*
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }

        impl Settings {
            pub const KEYS: &[&str] = &[$(stringify!($key),)*];

            pub fn get(&self, key: &str) -> Option<f64> {
                match key {
                    $(stringify!($key) => Some(self.$key),)*
                    _ => None,
                }
            }

            /// `None` if there is no such key.
            pub fn set(&mut self, key: &str, value: f64) -> Option<Result<()>> {
                use Range::*;
                match key {
                    $(stringify!($key) => Some($range.check(key, value).map(|()| self.$key = value)),)*
                    _ => None,
                }
            }
        }
    };
}

settings! {
    viscosity = 1.0, Positive;
    surface_tension = 1.0, Positive;
    density = 1.0, NotNegative;
    inertia = 0.0, Whole(0.0, 1.0);
    target_volume = 1.0, Positive;
    hold_volume = 1.0, Whole(0.0, 1.0);
    pressure_offset = 0.0, Any;
    load = 1.0, Any;
    method = 0.0, Whole(0.0, 1.0);
    step_size = 1.0, Between(1e-4, 1.0);
    tolerance = 1e-10, Between(1e-15, 0.1);
    max_iterations = 1000.0, Whole(1.0, 2_147_483_647.0);
    threads = 1.0, Whole(1.0, 256.0);
    memory_limit = 8e9, Positive;
    accuracy = 0.0, Between(0.0, 0.1);
    time = 0.0, Any;
    time_tolerance = 1e-4, Between(1e-10, 0.1);
    max_time_step = 0.0, NotNegative;
    tracer_diffusivity = 0.0, NotNegative;
    tracer_seed = 0.0, Whole(0.0, 9_007_199_254_740_992.0);
    tracer_drift_x = 0.0, Any;
    tracer_drift_y = 0.0, Any;
    tracer_drift_z = 0.0, Any;
}

impl Settings {
    /// Whether a new value of this key can change the stationary state, or how well it is known.
    pub fn changes_the_problem(key: &str) -> bool {
        let steers_only =
            ["max_iterations", "threads", "memory_limit", "time_tolerance", "max_time_step"];
        !steers_only.contains(&key) && !key.starts_with("tracer_")
    }

    /// The key that a textbook symbol stands for, or else the word itself.
    pub fn spelled_out(word: &str) -> &str {
        match word.to_lowercase().as_str() {
            "gamma" | "sigma" => "surface_tension",
            "eta" | "mu" => "viscosity",
            "rho" => "density",
            _ => word,
        }
    }

    /// For the calls that keep their cell sizes, where "accuracy" would be an empty promise.
    pub fn refuse_accuracy(&self, task: &str) -> Result<()> {
        if self.accuracy == 0.0 {
            return Ok(());
        }
        Err(Error::Argument(format!(
            "\"accuracy\" refines only a stationary solve, and cannot be met {task}. Set it to 0; \
             the cell sizes of the last solve are kept."
        )))
    }

    pub fn is_alternating(&self) -> bool {
        self.method == 1.0
    }
}
