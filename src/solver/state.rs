//! Everything that a solver knows, apart from its callbacks.

use super::body::Body;
use super::newton::Origin;
use super::results::{Mode, Readings, Totals};
use super::search::Search;
use super::setup::{BoundaryKind, Condition, Settings, Source, Units, Work};
use super::tracers::Tracers;
use super::transient::Pace;
use crate::fem::{Geometry, Point};
use crate::mesh::{Guides, Mesh};
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A solver's settings and results: the part that can be read, and that a checkpoint holds.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) geometry: Geometry,
    pub(crate) units: Units,
    pub(crate) settings: Settings,
    /// Whether the host itself asked for the volume to be held.
    pub(crate) insists_on_volume: bool,
    /// Whether the host has set "target_volume" since the solver was made or loaded.
    pub(crate) has_target_volume: bool,
    pub(crate) gravity: Point,
    pub(crate) conditions: Vec<Condition>,
    /// The callbacks that the results belong to. After loading, the host has yet to set them.
    pub(crate) sources: BTreeSet<Source>,
    /// Fitted once every boundary has its kind.
    pub(crate) guides: Option<Arc<Guides>>,
    pub(crate) body: Body,
    pub(crate) readings: Readings,
    /// The boundary's sides at the start, with the number of their boundary. Empty in 3D.
    pub(crate) start_outline: Vec<(u32, [Point; 3])>,
    /// A search for a stationary state that is under way.
    pub(crate) search: Option<Search>,
    /// A run in time that is under way.
    pub(crate) pace: Option<Pace>,
    /// Where the factor that the next stationary call starts with was made.
    pub(crate) factor_origin: Option<Origin>,
    pub(crate) report: Report,
    pub(crate) warnings: Vec<String>,
    pub(crate) work: Work,
    /// Of the last call for growth rates, while the state is the same.
    pub(crate) modes: Vec<Mode>,
    /// The results on a mesh twice as fine, once they have been asked for.
    pub(crate) refined: Option<Totals>,
    /// In the host's units.
    pub(crate) tracers: Tracers,
}

/// How the last solve went.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Report {
    pub is_converged: bool,
    pub iterations: u32,
    pub residual: f64,
    pub load_carried: f64,
    /// Whether the drop found its own place, and is not held there.
    pub is_released: bool,
}

impl State {
    pub(crate) fn new(mut mesh: Mesh, geometry: Geometry) -> Result<Self> {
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
        let target_volume = mesh.enclosed_moments(geometry).0 * units.volume(geometry);
        Ok(Self {
            geometry,
            units,
            settings: Settings { target_volume, ..Settings::default() },
            insists_on_volume: false,
            has_target_volume: false,
            gravity: Point::zeros(),
            conditions: mesh.boundary_names.iter().map(|name| Condition::named(name)).collect(),
            sources: BTreeSet::new(),
            guides: None,
            readings: Readings::at_rest(mesh.points.len()),
            start_outline: sides.map(|facet| (facet.boundary, side(&facet.nodes))).collect(),
            body: Body::at_rest(mesh),
            search: None,
            pace: None,
            factor_origin: None,
            report: Report::default(),
            warnings: Vec::new(),
            work: Work::default(),
            modes: Vec::new(),
            refined: None,
            tracers: Tracers::default(),
        })
    }

    /// The same problem for another body, with no history.
    pub(crate) fn with_body(&self, body: Body) -> Self {
        Self {
            settings: self.settings.clone(),
            conditions: self.conditions.clone(),
            sources: self.sources.clone(),
            guides: self.guides.clone(),
            readings: Readings::at_rest(body.mesh.points.len()),
            body,
            start_outline: Vec::new(),
            search: None,
            pace: None,
            factor_origin: None,
            report: Report::default(),
            warnings: self.warnings.clone(),
            modes: Vec::new(),
            refined: None,
            tracers: Tracers::default(),
            ..*self
        }
    }

    /// By boundary, whether it is of this kind.
    pub(crate) fn boundaries_of(&self, kind: BoundaryKind) -> Vec<bool> {
        self.conditions.iter().map(|condition| condition.kind == Some(kind)).collect()
    }

    /// Notes that the present state no longer answers the question.
    pub(crate) fn unsettle(&mut self) {
        (self.search, self.refined) = (None, None);
        self.report.is_converged = false;
    }

    /// Changes the units of tension and viscosity, and no physical value.
    pub(crate) fn rescale(&mut self, new: Units) {
        let old = self.units;
        if old != new {
            let pressure = old.pressure() / new.pressure();
            self.body.rescale(old.speed() / new.speed(), pressure);
            self.readings.rescale(pressure);
            (self.units, self.search, self.pace) = (new, None, None);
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
