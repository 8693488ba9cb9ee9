//! The table of keys. The checks, the checkpoint and the tables of `docs/reference.md` come from it.

use super::range::Range::{self, Angle, Any, Between, NotNegative, Positive, Whole};
use crate::physics::problem::BoundaryKind::{self, Inflow, Outflow, Wall};
use Effect::{Poses, Steers};

/// A key of `mns_solver_set`.
pub(crate) struct Key {
    pub name: &'static str,
    pub range: Range,
    pub effect: Effect,
    #[cfg_attr(not(test), expect(dead_code, reason = "for the reference"))]
    pub unit: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "for the reference"))]
    pub meaning: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// A new value can change the stationary state, or how well it is known.
    Poses,
    Steers,
}

/// A key of `mns_solver_set_boundary_value`. An angle starts unset, and any other as 0.
pub(crate) struct BoundaryKey {
    pub name: &'static str,
    pub range: Range,
    /// Those that have it.
    pub kinds: &'static [BoundaryKind],
    #[cfg_attr(not(test), expect(dead_code, reason = "for the reference"))]
    pub unit: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "for the reference"))]
    pub meaning: &'static str,
}

macro_rules! settings {
    ($($key:ident = $default:expr, $range:expr, $unit:expr, $effect:expr, $meaning:expr;)*) => {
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
            pub fn get(&self, key: &str) -> Option<f64> {
                match key {
                    $(stringify!($key) => Some(self.$key),)*
                    _ => None,
                }
            }

            /// The value must have passed its key's check.
            pub fn put(&mut self, key: &Key, value: f64) {
                $(if key.name == stringify!($key) { self.$key = value; })*
            }
        }

        pub(crate) const KEYS: &[Key] = &[$(Key {
            name: stringify!($key), range: $range, unit: $unit, effect: $effect, meaning: $meaning,
        },)*];
    };
}

settings! {
    viscosity = 1.0, Positive, "Pa s", Poses,
        "Dynamic viscosity η";
    surface_tension = 1.0, NotNegative, "N/m", Poses,
        "γ, unless there is a tension callback. It may be 0 where gravity or a through-flow gives \
         the surface its shape";
    density = 1.0, NotNegative, "kg/m³", Poses,
        "For gravity and inertia";
    inertia = 0.0, Whole(0.0, 1.0), "", Poses,
        "Stokes flow, or Navier–Stokes flow";
    travel = 0.0, Whole(0.0, 1.0), "", Poses,
        "With 1, a stationary solve is in the frame of a drop that slides or rises steadily, and \
         finds its speed";
    target_volume = 1.0, Positive, "m³", Poses,
        "The volume to hold while `hold_volume` is 1. In time, a new value is reached evenly \
         over the next call";
    hold_volume = 1.0, Whole(0.0, 1.0), "", Poses,
        "With 0, `pressure_offset` is given and the volume follows. In time, a closed body \
         needs 1";
    pressure_offset = 0.0, Any, "Pa", Poses,
        "p₀ while `hold_volume` is 0. At rest, p = p₀ − potential";
    load = 1.0, Any, "", Poses,
        "Scales the force, the potential and gravity";
    method = 0.0, Whole(0.0, 1.0), "", Poses,
        "For stationary solves: `MNS_METHOD_NEWTON`, or the paper's `MNS_METHOD_ALTERNATING`, \
         which `mns_solver_follow` refuses";
    step_size = 1.0, Between(1e-4, 1.0), "", Poses,
        "The largest share of a step that an iteration of a stationary solve takes";
    tolerance = 1e-10, Between(1e-15, 0.1), "", Poses,
        "The `residual` at which a state counts as stationary. Where round-off in tiny cells \
         stops it higher, that state counts too, with a warning";
    max_iterations = 1000.0, Whole(1.0, 2_147_483_647.0), "", Steers,
        "Iterations in one solve, and strides in one `mns_solver_follow`";
    threads = 1.0, Whole(1.0, 256.0), "", Steers,
        "Threads to compute on. They end before the call returns";
    memory_limit = 8e9, Positive, "bytes", Steers,
        "A solve whose matrices would need more is refused";
    order = 2.0, Whole(2.0, 4.0), "", Poses,
        "The degree of geometry and velocity: 2 to 4 in 2D, and 2 or 3 in 3D. Queries and files \
         still give quadratic cells";
    accuracy = 0.0, Between(0.0, 0.1), "", Poses,
        "If not 0, a solve, or the last `mns_solver_step` of one, refines the mesh until the \
         estimated relative error is below this. It also raises `order`, unless that has been \
         set. Following and steps in time need 0, and keep the mesh and the degree";
    check_stability = 0.0, Whole(0.0, 1.0), "", Steers,
        "With 1, a solve also finds the rightmost growth rate, and warns if it is positive";
    time = 0.0, Any, "s", Poses,
        "The present time, which callbacks get and steps in time advance";
    time_tolerance = 1e-4, Between(1e-10, 0.1), "", Steers,
        "The relative error that `mns_solver_advance` aims at";
    max_time_step = 0.0, NotNegative, "s", Steers,
        "The longest step of `mns_solver_advance`; 0 means no bound";
    tracer_diffusivity = 0.0, NotNegative, "m²/s", Steers,
        "Brownian motion of the tracers";
    tracer_seed = 0.0, Whole(0.0, 9_007_199_254_740_992.0), "", Steers,
        "Picks their random stream";
    tracer_drift_x = 0.0, Any, "m/s", Steers,
        "Their velocity relative to the liquid, such as settling";
    tracer_drift_y = 0.0, Any, "m/s", Steers,
        "The same along y";
    tracer_drift_z = 0.0, Any, "m/s", Steers,
        "The same along z; 0 in 2D";
}

pub(crate) const BOUNDARY_KEYS: &[BoundaryKey] = &[
    BoundaryKey {
        name: "contact_angle",
        range: Angle,
        unit: "rad",
        kinds: &[Wall, Outflow],
        meaning: "The line slides until it has this angle. Unset, it is pinned on a wall and square to \
         an outflow",
    },
    BoundaryKey {
        name: "advancing_angle",
        range: Angle,
        unit: "rad",
        kinds: &[Wall],
        meaning: "Hysteresis: the line sticks below this angle. Set it with the next, in place of \
         `contact_angle`",
    },
    BoundaryKey {
        name: "receding_angle",
        range: Angle,
        unit: "rad",
        kinds: &[Wall],
        meaning: "The line sticks above this angle",
    },
    BoundaryKey {
        name: "line_friction",
        range: NotNegative,
        unit: "Pa s",
        kinds: &[Wall],
        meaning: "ζ in γ (cos θₑ − cos θ) = ζU, for a line that advances at speed U. Here θₑ is the \
         static angle, or with hysteresis the advancing or receding one",
    },
    BoundaryKey {
        name: "cox_voinov",
        range: NotNegative,
        unit: "",
        kinds: &[Wall],
        meaning: "ln(L/ℓ) in θ³ = θₑ³ + 9 (ηU/γ) ln(L/ℓ), for the scales from the molecular ℓ to the \
         slip length L. With `line_friction`, θₑ is the angle which that gives",
    },
    BoundaryKey {
        name: "slip_length",
        range: NotNegative,
        unit: "m",
        kinds: &[Wall],
        meaning: "Navier slip. A line that moves in time, or on a moving wall, needs it",
    },
    BoundaryKey {
        name: "sharp_edge",
        range: Whole(0.0, 1.0),
        unit: "",
        kinds: &[Wall],
        meaning: "With 1 the wall ends at its contact line, like a nozzle, and the surface may bulge \
         past it",
    },
    BoundaryKey {
        name: "velocity_x",
        range: Any,
        unit: "m/s",
        kinds: &[Wall, Inflow],
        meaning: "The boundary's velocity. A wall may move only along itself",
    },
    BoundaryKey {
        name: "velocity_y",
        range: Any,
        unit: "m/s",
        kinds: &[Wall, Inflow],
        meaning: "The same along y",
    },
    BoundaryKey {
        name: "velocity_z",
        range: Any,
        unit: "m/s",
        kinds: &[Wall, Inflow],
        meaning: "The same along z; 0 in 2D",
    },
    BoundaryKey {
        name: "pressure",
        range: Any,
        unit: "Pa",
        kinds: &[Outflow],
        meaning: "The pressure at its centre, unless it follows the surface",
    },
    BoundaryKey {
        name: "follows_surface",
        range: Whole(0.0, 1.0),
        unit: "",
        kinds: &[Outflow],
        meaning: "With 1, its pressure is that which the jet or film has there, not `pressure`. For a \
         round jet of radius R that is γ/R above the gas's",
    },
    BoundaryKey {
        name: "reservoir",
        range: Whole(0.0, 1.0),
        unit: "",
        kinds: &[Outflow],
        meaning: "With 1, liquid that enters comes from rest, and so has ½ρu² less than `pressure`. It \
         matters only with inertia",
    },
];

/// The key that a textbook symbol stands for, or else the word itself.
pub(super) fn spelled_out(word: &str) -> &str {
    match word.to_lowercase().as_str() {
        "gamma" | "sigma" => "surface_tension",
        "eta" | "mu" => "viscosity",
        "rho" => "density",
        _ => word,
    }
}
