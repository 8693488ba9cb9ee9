//! Runs that can be interrupted between their calls.

use meniscus::{Error, Field, FieldFn, Geometry, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;
use std::ops::ControlFlow;

pub struct Story {
    pub name: &'static str,
    geometry: Geometry,
    settings: fn(&mut Solver) -> meniscus::Result<()>,
    /// What a checkpoint cannot hold.
    pub callbacks: fn(&mut Solver),
    /// Makes the call with this number. Returns whether it was the last.
    pub call: fn(&mut Solver, usize) -> meniscus::Result<bool>,
}

impl Story {
    pub fn begin(&self, cell_size: f64) -> Solver {
        let mesh = Mesh::drop_cap(self.geometry, 1.0, FRAC_PI_2, cell_size, 0.0).unwrap();
        let mut solver = Solver::new(&mesh, self.geometry).unwrap();
        (self.settings)(&mut solver).unwrap();
        (self.callbacks)(&mut solver);
        solver
    }

    /// Makes the calls from this number on.
    pub fn finish(&self, solver: &mut Solver, first: usize) {
        assert!((first..500).any(|number| (self.call)(solver, number).unwrap()), "{}", self.name);
    }
}

/// A force along x that grows with the height.
fn shear(dim: usize) -> Option<FieldFn> {
    Some(Box::new(move |points, _, force| {
        for (point, force) in points.chunks(dim).zip(force.chunks_mut(dim)) {
            force[0] = 2.0 * point[dim - 1];
        }
        Ok(())
    }))
}

fn stir(solver: &mut Solver) {
    solver.set_field(Field::Force, shear(solver.dim()));
}

fn add_tracers(solver: &mut Solver) -> meniscus::Result<()> {
    solver.set("tracer_diffusivity", 1e-3)?;
    solver.set("tracer_seed", 7.0)?;
    solver.add_tracers(&[0.1, 0.3, 0.5, 0.6], -3)
}

pub const STEPS: Story = Story {
    name: "steps",
    geometry: Geometry::Planar,
    settings: |_| Ok(()),
    callbacks: stir,
    call: |solver, _| solver.step(),
};

pub const ALTERNATING: Story =
    Story { name: "alternating", settings: |solver| solver.set("method", 1.0), ..STEPS };

pub const SOLID: Story = Story { name: "solid", geometry: Geometry::ThreeD, ..STEPS };

pub const CUBIC: Story =
    Story { name: "cubic", settings: |solver| solver.set("order", 3.0), ..STEPS };

pub const CUBIC_SOLID: Story = Story { name: "cubic solid", geometry: Geometry::ThreeD, ..CUBIC };

/// Each solve is cancelled after two iterations.
pub const CANCELLED: Story = Story {
    name: "cancelled",
    call: |solver, _| {
        solver.set_progress(Some(Box::new(|state| match state.get("iterations").unwrap() % 2.0 {
            0.0 if state.get("converged") == Ok(0.0) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        })));
        match solver.solve() {
            Err(Error::Cancelled(_)) => Ok(false),
            outcome => outcome.map(|()| true),
        }
    },
    ..STEPS
};

/// There is no such drop, so the search ramps the load and then gives up.
pub const HANGING: Story = Story {
    name: "hanging",
    settings: |solver| solver.set_gravity(&[0.0, 5.0]),
    callbacks: |_| {},
    call: |solver, _| match solver.step() {
        Err(Error::NoConvergence(_)) => Ok(true),
        outcome => outcome,
    },
    ..STEPS
};

/// Every call that builds on a stationary state.
pub const STUDY: Story = Story {
    name: "study",
    settings: add_tracers,
    call: |solver, number| {
        match number {
            0 => solver.solve()?,
            1 => solver.growth_rates(2).map(drop)?,
            2 => solver.advect_tracers(0.5)?,
            3 => solver.set("load", 0.7)?,
            4 => solver.solve()?,
            5 => solver.estimate_error("centroid_x").map(drop)?,
            6 => solver.follow(0.6).map(drop)?,
            _ => solver.advect_tracers(0.5)?,
        }
        Ok(number == 7)
    },
    ..STEPS
};

/// With a setting that is ignored, so that each call leaves a warning.
pub const QUARTIC: Story = Story {
    name: "quartic",
    settings: |solver| {
        solver.set("order", 4.0)?;
        solver.set("check_stability", 1.0)?;
        solver.set("pressure_offset", 0.5)?;
        add_tracers(solver)
    },
    ..STUDY
};

/// The solver chooses the degree, and later the host does.
pub const REGRADED: Story = Story {
    name: "regraded",
    call: |solver, number| {
        match number {
            0 => solver.set("accuracy", 1e-4)?,
            2 => solver.set("accuracy", 0.0).and_then(|()| solver.set("order", 2.0))?,
            _ => solver.solve()?,
        }
        Ok(number == 3)
    },
    ..STEPS
};

/// A hanging drop is followed to its fold, where the Jacobian is singular, and studied there.
pub const FOLDED: Story = Story {
    name: "folded",
    settings: |solver| solver.set_gravity(&[0.0, 1.0]),
    callbacks: |_| {},
    call: |solver, number| match number {
        0 => solver.follow(5.0).map(|is_fold| !is_fold),
        _ => solver.growth_rates(1).map(|_| true),
    },
    ..STEPS
};

/// Changes so small that the last solve's factor serves.
pub const NUDGED: Story = Story {
    name: "nudged",
    call: |solver, number| {
        solver.set("load", 0.5 + 1e-4 * number as f64)?;
        solver.solve().map(|()| number == 2)
    },
    ..STEPS
};

fn advance(solver: &mut Solver, number: usize) -> meniscus::Result<bool> {
    solver.advance(0.05 * (number + 1) as f64).map(|()| number == 3)
}

pub const SLOSHING: Story = Story {
    name: "sloshing",
    settings: |solver| {
        solver.set("inertia", 1.0)?;
        solver.set_initial_velocity(shear(2).unwrap())?;
        add_tracers(solver)
    },
    call: advance,
    ..STEPS
};

pub const SPREADING: Story = Story {
    name: "spreading",
    geometry: Geometry::Axisymmetric,
    settings: |solver| {
        add_tracers(solver)?;
        solver.set_boundary_value("wall", "slip_length", 0.1)?;
        solver.set_boundary_value("wall", "contact_angle", 1.0)
    },
    callbacks: |_| {},
    call: advance,
};

pub const HYSTERESIS: Story = Story {
    name: "hysteresis",
    settings: |solver| {
        solver.set_gravity(&[0.1, -1.0])?;
        solver.set_boundary_value("wall", "advancing_angle", 1.7)?;
        solver.set_boundary_value("wall", "receding_angle", 1.2)
    },
    callbacks: |_| {},
    ..STEPS
};

pub const CUBIC_SPREADING: Story = Story {
    name: "cubic spreading",
    settings: |solver| solver.set("order", 3.0).and_then(|()| (SPREADING.settings)(solver)),
    ..SPREADING
};

/// A pinned drop grows until it needs a new mesh.
pub const SWELLING: Story = Story {
    name: "swelling",
    call: |solver, number| {
        solver.set("target_volume", 2.0 * (number + 2) as f64)?;
        (0..4).try_for_each(|_| solver.time_step(0.25)).map(|()| number == 4)
    },
    callbacks: |_| {},
    ..STEPS
};

/// A tension callback changes the solver's units, and a moving wall has a callback of its own.
pub const DRIVEN: Story = Story {
    name: "driven",
    callbacks: |solver| {
        let tension: FieldFn = Box::new(|points, _, tension| {
            tension.iter_mut().zip(points.chunks(2)).for_each(|(it, at)| *it = 5.0 + at[0]);
            Ok(())
        });
        let belt: FieldFn = Box::new(|points, _, velocity| {
            let places = velocity.chunks_mut(2).zip(points.chunks(2));
            places.for_each(|(it, at)| it[0] = 0.2 * (1.0 - at[0] * at[0]));
            Ok(())
        });
        solver.set_field(Field::Tension, Some(tension));
        solver.set_boundary_velocity("wall", Some(belt)).unwrap();
    },
    ..STEPS
};
