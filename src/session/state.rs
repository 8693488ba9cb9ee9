//! Everything that a solver knows, apart from its callbacks.

use super::conditions::Condition;
use super::keys::Settings;
use crate::analysis::stationary::{Report, Search};
use crate::analysis::{Mode, Readings, StepControl, Totals};
use crate::fem::{Geometry, Point};
use crate::mesh::{Border, DryPart, Guides, Mesh, vertex_sizes};
use crate::nonlinear::Origin;
use crate::physics::problem::{BoundaryKind, FIELDS, Source, Units};
use crate::post::tracers::Tracers;
use crate::space::{Finder, Solution, Space};
use crate::work::Work;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

/// A solver's settings and results: the part that can be read, and that a checkpoint holds.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) geometry: Geometry,
    pub(crate) units: Units,
    pub(crate) settings: Settings,
    /// The keys that the host has set itself.
    pub(crate) given: BTreeSet<&'static str>,
    pub(crate) gravity: Point,
    pub(crate) conditions: Vec<Condition>,
    /// The callbacks that the results belong to. After loading, the host has yet to set them.
    pub(crate) sources: BTreeSet<Source>,
    /// The true shape that the mesh was made from, if that is known.
    pub(crate) border: Arc<Border>,
    pub(crate) dry: Arc<[DryPart]>,
    /// Fitted once every boundary has its kind.
    pub(crate) guides: Option<Arc<Guides>>,
    pub(crate) solution: Solution,
    /// Whether the solution comes from a computation, and is not just the mesh.
    pub(crate) has_computed: bool,
    pub(crate) readings: Arc<Readings>,
    pub(crate) derived: Arc<Derived>,
    /// The boundary's sides at the start, with the number of their boundary. Empty in 3D.
    pub(crate) start_outline: Vec<(u32, [Point; 3])>,
    /// Whether the state is stationary, and nothing that affects it has been set since.
    pub(crate) is_converged: bool,
    pub(crate) report: Report,
    pub(crate) warnings: Vec<String>,
    pub(crate) work: Work,
    /// Of the last call for growth rates, while the state is the same.
    pub(crate) modes: Vec<Mode>,
    pub(crate) is_stable: Option<bool>,
    /// The results on a mesh twice as fine, once they have been asked for.
    pub(crate) refined: Option<Totals>,
    /// In the host's units.
    pub(crate) tracers: Tracers,
    pub(crate) hints: Hints,
}

/// What lets the next call go on as if there had been no break. Any call is right without it, but
/// for the origin of a search, on which a line with hysteresis depends.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// A search for a stationary state that is under way.
    pub search: Option<Search>,
    /// Of a run in time that is under way.
    pub control: Option<StepControl>,
    /// Where the factor that the next stationary call starts with was made.
    pub factor_origin: Option<Origin>,
    /// Of the loads on the solution.
    pub fingerprint: Option<u32>,
}

/// What is computed from a solution when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Derived {
    pub finder: OnceLock<Finder>,
    pub totals: OnceLock<Totals>,
}

impl State {
    pub(crate) fn new(mut mesh: Mesh, border: &Border, geometry: Geometry) -> Result<Self> {
        if mesh.dim != geometry.dim() {
            return Err(Error::Argument(format!(
                "The mesh has {} dimensions, but this geometry needs {}.",
                mesh.dim,
                geometry.dim()
            )));
        }
        if mesh.body_count() > 1 {
            return Err(Error::Mesh(format!(
                "The mesh has {} separate bodies of liquid. Give each its own solver.",
                mesh.body_count()
            )));
        }
        let units = Units::of(&mesh, geometry);
        units.check()?;
        mesh.points.iter_mut().for_each(|point| *point = units.point_from_host(point));
        if geometry == Geometry::Axisymmetric {
            settle_on_axis(&mut mesh, &units)?;
        }
        let side = |nodes: &[u32; 6]| [0, 1, 2].map(|k| mesh.points[nodes[k] as usize]);
        let sides = mesh.facets.iter().filter(|_| mesh.dim == 2);
        let start_outline = sides.map(|facet| (facet.boundary, side(&facet.nodes))).collect();
        let (conditions, sizes) = (
            mesh.boundary_names.iter().map(|name| Condition::named(name)).collect(),
            vertex_sizes(&mesh),
        );
        let solution = Solution::new(Arc::new(Space::new(mesh, 2, sizes)), FIELDS.into());
        let target_volume = solution.volume(geometry) * units.volume(geometry);
        Ok(Self {
            settings: Settings { target_volume, ..Settings::default() },
            conditions,
            border: Arc::new(border.in_units(&units.origin, units.length)),
            start_outline,
            ..Self::blank(geometry, units, solution)
        })
    }

    /// The `parts` are in the host's units.
    pub(crate) fn with_dry_parts(self, parts: &[DryPart]) -> Self {
        let own = |it: &DryPart| DryPart {
            points: it.points.iter().map(|at| self.units.point_from_host(at)).collect(),
            ..*it
        };
        Self { dry: parts.iter().map(own).collect(), ..self }
    }

    /// With the default of everything else.
    pub(crate) fn blank(geometry: Geometry, units: Units, solution: Solution) -> Self {
        Self {
            geometry,
            units,
            settings: Settings::default(),
            given: BTreeSet::new(),
            gravity: Point::zeros(),
            conditions: Vec::new(),
            sources: BTreeSet::new(),
            border: Arc::default(),
            dry: Arc::default(),
            guides: None,
            readings: Arc::new(Readings::at_rest(solution.points().len())),
            solution,
            has_computed: false,
            derived: Arc::default(),
            start_outline: Vec::new(),
            is_converged: false,
            report: Report::default(),
            warnings: Vec::new(),
            work: Work::default(),
            modes: Vec::new(),
            is_stable: None,
            refined: None,
            tracers: Tracers::default(),
            hints: Hints::default(),
        }
    }

    /// The number of coordinates of a point.
    pub fn dim(&self) -> usize {
        self.geometry.dim()
    }

    /// A boundary's settings, in which those that are fields count as set.
    pub(super) fn condition(&self, boundary: usize) -> Condition {
        self.conditions[boundary]
            .with_fields(|it| self.sources.contains(&Source::Wall(boundary, it)))
    }

    /// By boundary, whether it is of this kind.
    pub(crate) fn boundaries_of(&self, kind: BoundaryKind) -> Vec<bool> {
        self.conditions.iter().map(|condition| condition.kind == Some(kind)).collect()
    }

    /// Notes that the present state no longer answers the question.
    pub(crate) fn unsettle(&mut self) {
        (self.hints.search, self.refined, self.is_stable, self.is_converged) =
            (None, None, None, false);
    }

    /// To be called when the solution or a boundary's kind has changed.
    pub(crate) fn forget_readings(&mut self) {
        self.derived = Arc::default();
    }

    /// Changes the units of tension and viscosity, and no physical value.
    pub(crate) fn rescale(&mut self, new: Units) {
        let old = std::mem::replace(&mut self.units, new);
        if old != new {
            let (speed, pressure) = (old.speed() / new.speed(), old.pressure() / new.pressure());
            self.solution.rescale(speed, pressure);
            Arc::make_mut(&mut self.readings).rescale(pressure);
            self.forget_readings();
            self.hints.control.take_if(|_| old.viscosity != new.viscosity);
            self.hints.control.iter_mut().for_each(|it| it.rescale(speed));
            (self.hints.search, self.hints.fingerprint) = (None, None);
        }
    }
}

/// Puts the nodes that are on the axis up to round-off exactly on it.
fn settle_on_axis(mesh: &mut Mesh, units: &Units) -> Result<()> {
    for point in &mut mesh.points {
        if point.x.abs() < 1e-10 {
            point.x = 0.0;
        } else if point.x < 0.0 {
            return Err(Error::Mesh(format!(
                "An axisymmetric mesh must lie at r ≥ 0, but has a node at {}. Mesh only the half \
                 to the right of the axis.",
                units.place(point, 2)
            )));
        }
    }
    Ok(())
}
