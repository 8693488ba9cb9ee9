//! The problem of one call, in the solver's units.

use super::body::Body;
use super::rigid::RigidMotions;
use super::setup::{BoundaryKind, Condition, Field, Host, Source, Units};
use super::state::State;
use crate::fem::{Geometry, Point};
use crate::linalg::Workers;
use crate::mesh::Guides;
use crate::physics::bulk::Fluid;
use crate::physics::surface::contact_line::Wetting;
use crate::{Error, Result};
use BoundaryKind::{FreeSurface, Inflow, Outflow, Symmetry, Wall};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Regime {
    Stationary,
    Transient,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub geometry: Geometry,
    pub units: Units,
    pub guides: Arc<Guides>,
    pub boundaries: Vec<Boundary>,
    /// By boundary, whether it is a free surface.
    pub free: Vec<bool>,
    /// Zero without inertia.
    pub density: f64,
    /// Gravity's force per volume, and its potential at the solver's origin.
    pub weight: (Point, f64),
    /// The time that callbacks see, in the host's unit.
    pub time: f64,
    /// The part of every driving force that acts, while they are ramped up.
    pub share: f64,
    /// If p₀ holds the volume, then at this value.
    pub volume: Option<f64>,
    /// p₀ otherwise.
    pub offset: f64,
    pub has_flow: bool,
    /// Whether the flow fixes its pressure only up to a constant.
    pub needs_gauge: bool,
    pub rigid: RigidMotions,
    pub stage: Option<Stage>,
    /// Makes the load an unknown.
    pub arc: Option<ArcCondition>,
    pub workers: Workers,
    pub memory_limit: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    pub kind: BoundaryKind,
    /// Of a contact line that can move along it.
    pub wetting: Option<Wetting>,
    pub slip_length: f64,
    /// Whether the wall ends at its contact line.
    pub is_sharp: bool,
    pub pressure: f64,
    /// Whether entering liquid has that pressure where it is still at rest.
    pub is_reservoir: bool,
    pub velocity: Point,
    pub is_driven: bool,
}

/// An implicit stage of a time step: the rate of change of a value is rate · (value − base).
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub rate: f64,
    pub points: Vec<Point>,
    pub velocity: Vec<Point>,
    /// Of the spring that ties surface nodes to their base, against drift along the surface.
    pub anchoring: f64,
    /// The rate that the rows are scaled for. It changes no solution.
    pub scaling_rate: f64,
    /// By node, the force of the rubber band that counts as balanced.
    pub band_offset: Arc<[Point]>,
}

/// Σ direction · (position − its value here) + load_weight · (load − its value here) = 0.
#[derive(Clone, Debug)]
pub(crate) struct ArcCondition {
    /// Each surface node with its direction and its position.
    pub nodes: Vec<(usize, Point, Point)>,
    pub load_weight: f64,
    pub load: f64,
    /// The change of load that counts as much as a motion by the liquid's size.
    pub load_span: f64,
}

impl Boundary {
    fn new(condition: &Condition, name: &str, units: &Units, has_callback: bool) -> Result<Self> {
        let kind = condition.kind.ok_or_else(|| no_kind(name))?;
        let wetting = match (condition.angles(name)?, kind) {
            (Some([receding, advancing]), _) => Some(Wetting {
                middle: 0.5 * (receding.cos() + advancing.cos()),
                half_range: 0.5 * (receding.cos() - advancing.cos()),
            }),
            (None, Symmetry | Outflow) => Some(Wetting { middle: 0.0, half_range: 0.0 }),
            (None, _) => None,
        };
        let value = |key| condition.value(key).unwrap_or(0.0);
        let velocity = condition.velocity() / units.speed();
        Ok(Self {
            kind,
            wetting,
            slip_length: value("slip_length") / units.length,
            is_sharp: value("sharp_edge") == 1.0,
            pressure: value("pressure") / units.pressure(),
            is_reservoir: value("reservoir") == 1.0,
            velocity,
            is_driven: has_callback || velocity != Point::zeros(),
        })
    }

    /// Whether the liquid on it has its velocity.
    pub fn sticks(&self) -> bool {
        self.kind == Inflow || (self.kind == Wall && self.slip_length == 0.0)
    }

    /// Whether the liquid on it is at rest.
    pub fn holds_still(&self) -> bool {
        self.kind == Wall && self.sticks() && !self.is_driven
    }
}

pub(crate) fn no_kind(name: &str) -> Error {
    Error::Argument(format!(
        "Boundary \"{name}\" has no kind. Make it a wall, a free surface, a symmetry plane, an \
         inflow or an outflow with mns_solver_set_boundary."
    ))
}

impl Model {
    /// `start` is where a drop that nothing else holds is kept.
    pub fn new(state: &State, host: &Host, regime: Regime, start: &Body) -> Result<Self> {
        let (settings, units) = (&state.settings, state.units);
        let named = state.conditions.iter().zip(&start.mesh.boundary_names).enumerate();
        let boundaries = named
            .map(|(k, (it, name))| Boundary::new(it, name, &units, host.has(Source::Velocity(k))))
            .collect::<Result<Vec<_>>>()?;
        let has = |kind| boundaries.iter().any(|boundary| boundary.kind == kind);
        let is_transient = regime == Regime::Transient;
        let is_open = has(Outflow) || (is_transient && has(Inflow) && has(FreeSurface));
        let holds_volume = !is_open && has(FreeSurface) && settings.hold_volume == 1.0;
        let is_stirred =
            [Field::Force, Field::Tension, Field::Traction].map(|it| host.has_field(it));
        let weight = settings.density * state.gravity / units.force_density();
        let level = if holds_volume || is_open { 0.0 } else { -weight.dot(&units.origin) };
        let mut model = Self {
            geometry: state.geometry,
            units,
            guides: state.guides.clone().unwrap_or_default(),
            free: state.boundaries_of(FreeSurface),
            density: settings.inertia * settings.density / units.density(),
            weight: (weight, level / units.length),
            time: settings.time,
            share: 1.0,
            volume: holds_volume.then_some(settings.target_volume / units.volume(state.geometry)),
            offset: settings.pressure_offset / units.pressure(),
            has_flow: is_transient
                || is_open
                || is_stirred.contains(&true)
                || boundaries.iter().any(|boundary| boundary.is_driven),
            needs_gauge: !is_open,
            rigid: RigidMotions::default(),
            stage: None,
            arc: None,
            workers: Workers::new(settings.threads as usize),
            memory_limit: settings.memory_limit,
            boundaries,
        };
        model.check(state, host, regime)?;
        model.rigid = RigidMotions::new(&model, &start.mesh, regime);
        Ok(model)
    }

    pub fn dim(&self) -> usize {
        self.geometry.dim()
    }

    pub fn has(&self, kind: BoundaryKind) -> bool {
        self.boundaries.iter().any(|boundary| boundary.kind == kind)
    }

    pub fn has_hysteresis(&self) -> bool {
        self.boundaries.iter().filter_map(|it| it.wetting).any(|wetting| wetting.half_range > 0.0)
    }

    pub fn rate(&self) -> f64 {
        self.stage.as_ref().map_or(0.0, |stage| stage.rate)
    }

    pub fn fluid(&self) -> Fluid {
        let is_axisymmetric = self.geometry == Geometry::Axisymmetric;
        Fluid { is_axisymmetric, density: self.density, rate: self.rate() }
    }

    /// The time in which the surface relaxes or swings.
    pub fn response_time(&self) -> f64 {
        self.density.sqrt().max(1.0)
    }

    /// What a callback needs to know besides its points.
    pub fn setting(&self) -> (&Units, usize, f64) {
        (&self.units, self.dim(), self.time)
    }

    /// The problem that is `share` of the way to this one from an undriven drop with the volume,
    /// the pressure and the contact angles of `start`.
    pub fn ramped(&self, start: &Body, share: f64) -> Self {
        let mut model = Self { share, ..self.clone() };
        if share == 1.0 {
            return model;
        }
        model.has_flow &= share > 0.0 || !self.needs_gauge || !self.has(FreeSurface);
        let mesh = &start.mesh;
        let volume = mesh.volume(self.geometry);
        model.volume = self.volume.map(|target| volume * (target / volume).powf(share));
        model.offset = start.globals.offset + share * (self.offset - start.globals.offset);
        let normals = mesh.area_normals(|facet| self.free[facet.boundary as usize]);
        let mut cosines = vec![(0.0, 0.0); self.boundaries.len()];
        for facet in &mesh.facets {
            for (local, &node) in mesh.facet_nodes(facet).iter().enumerate() {
                if let Some(normal) = normals[node as usize].try_normalize(0.0) {
                    let (sum, count) = &mut cosines[facet.boundary as usize];
                    *sum -= normal.dot(&mesh.facet_normal(facet, local).normalize());
                    *count += 1.0;
                }
            }
        }
        for (boundary, (sum, count)) in model.boundaries.iter_mut().zip(cosines) {
            if let Some(wetting) = boundary.wetting.as_mut().filter(|_| boundary.kind == Wall) {
                wetting.middle += (1.0 - share) * (sum / f64::max(count, 1.0) - wetting.middle);
            }
        }
        model
    }
}
