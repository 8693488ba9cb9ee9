//! Reasons to doubt a call that succeeds.

use super::conditions::Condition;
use super::engine::Engine;
use crate::fem::{Geometry, Point};
use crate::mesh::Facet;
use crate::physics::problem::BoundaryKind::{FreeSurface, Outflow};
use crate::physics::problem::Field;

impl Engine {
    /// Starts a call that computes, with the warnings that its set-up deserves.
    pub fn begin(&mut self) -> &mut Self {
        self.state.warnings.clear();
        for source in self.state.sources.clone() {
            if !self.callbacks.has(source) {
                self.set_callback(source, None);
                self.missing.insert(source);
            }
        }
        self.ignored_settings().into_iter().for_each(|text| self.warn(text));
        self.outlets_with_no_pressure().into_iter().for_each(|text| self.warn(text));
        for source in self.missing.clone() {
            let name = source.describe(&self.state.units, self.state.dim()).0;
            self.warn(format!(
                "The checkpoint had a {name} callback, which has not been set again, so this call \
                 goes without it. Set it, or remove it to confirm that."
            ));
        }
        self
    }

    pub(super) fn warn(&mut self, text: String) {
        if !self.state.warnings.contains(&text) {
            self.callbacks.log(|| format!("warning: {text}"));
            self.state.warnings.push(text);
        }
    }

    /// A round jet, or a film under its own weight, does not have the gas's pressure where it leaves.
    fn outlets_with_no_pressure(&self) -> Vec<String> {
        let state = &self.state;
        let is_unset = |it: &Condition| {
            it.kind == Some(Outflow)
                && it.value("pressure").or(it.value("follows_surface")).is_none()
        };
        if !state.conditions.iter().any(is_unset) {
            return Vec::new();
        }
        let mesh = &state.solution.space.mesh;
        let on_surface = mesh.free_nodes(&state.boundaries_of(FreeSurface));
        let is_round =
            state.geometry == Geometry::Axisymmetric && state.settings.surface_tension > 0.0;
        let facets = mesh.facets.iter().filter(|it| {
            let across = mesh.facet_normal(it, 0).normalize().cross(&state.gravity).norm();
            is_unset(&state.conditions[it.boundary as usize])
                && it.nodes[..mesh.dim].iter().any(|&vertex| on_surface[vertex as usize])
                && (is_round || across > 0.1 * state.gravity.norm())
        });
        let warning = |it: &Facet| {
            format!(
                "The outflow \"{}\" has the gas's pressure, which pinches the jet or film that ends on \
                 it. Set its \"follows_surface\" to 1, or give its \"pressure\".",
                mesh.boundary_names[it.boundary as usize]
            )
        };
        facets.map(warning).collect()
    }

    fn ignored_settings(&self) -> Vec<String> {
        let (state, it) = (&self.state, &self.state.settings);
        let (is_given, has) =
            (|key| state.given.contains(key), |kind| state.boundaries_of(kind).contains(&true));
        let is_set = |key| state.conditions.iter().any(|it| it.value(key) == Some(1.0));
        let (has_gravity, holds_volume) =
            (state.gravity != Point::zeros(), it.hold_volume == 1.0 && has(FreeSurface));
        let has_load = has_gravity
            || [Field::Force, Field::Potential].iter().any(|&it| self.callbacks.has_field(it));
        let ignored = [
            (
                is_given("target_volume") && it.hold_volume == 0.0,
                "\"target_volume\"",
                "\"hold_volume\" is 0",
            ),
            (
                is_given("target_volume") && it.hold_volume == 1.0 && !has(FreeSurface),
                "\"target_volume\"",
                "there is no free surface",
            ),
            (
                it.pressure_offset != 0.0 && holds_volume && !has(Outflow),
                "\"pressure_offset\"",
                "\"hold_volume\" is 1",
            ),
            (
                is_given("surface_tension") && self.callbacks.has_field(Field::Tension),
                "\"surface_tension\"",
                "there is a tension callback",
            ),
            (is_set("reservoir") && it.inertia == 0.0, "\"reservoir\"", "\"inertia\" is 0"),
            (
                state.conditions.iter().any(|it| {
                    it.value("follows_surface") == Some(1.0)
                        && it.value("pressure").is_some_and(|it| it != 0.0)
                }),
                "An outflow's \"pressure\"",
                "its \"follows_surface\" is 1",
            ),
            (has_gravity && it.density == 0.0, "Gravity", "\"density\" is 0"),
            (it.inertia == 1.0 && it.density == 0.0, "\"inertia\"", "\"density\" is 0"),
            (
                it.load != 1.0 && it.load != 0.0 && !has_load && self.missing.is_empty(),
                "\"load\"",
                "there is no force, potential or gravity for it to scale",
            ),
        ];
        ignored
            .iter()
            .filter(|it| it.0)
            .map(|(_, what, why)| format!("{what} is ignored while {why}."))
            .collect()
    }
}
