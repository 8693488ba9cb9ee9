//! The list of fields.

use crate::space::Degree::{Global, Lower, Order};
use crate::space::Unit::{Length, Own, Size, Speed, Stress};
use crate::space::{FieldId, FieldSpec, POSITION_SPEC};

/// Gives each field a constant with its place in [`FIELDS`].
macro_rules! fields {
    ($($(#[$doc:meta])* $id:ident = $spec:expr;)*) => {
        #[allow(clippy::upper_case_acronyms, non_camel_case_types)]
        enum Place { _Position, $($id,)* }
        $($(#[$doc])* pub(crate) const $id: FieldId = FieldId(Place::$id as usize);)*
        pub(crate) const FIELDS: &[FieldSpec] = &[POSITION_SPEC, $($spec,)*];
    };
}

fields! {
    VELOCITY = FieldSpec::vector("velocity", Order, Speed);
    /// P = p + Φ − p₀, so that a potential Φ loads the surface and never stirs the flow.
    PRESSURE = FieldSpec::scalar("pressure", Lower, Stress);
    /// How far each surface node has moved since the liquid was last at rest.
    SLID = FieldSpec::vector("slid", Order, Length);
    /// Within each side of a plane surface: the logarithm of the length at which the rubber band
    /// rests, over that on the reference mesh.
    REST = FieldSpec::scalar("rest", Order, Own);
    /// At the end of the last time step; zero in a stationary state.
    MESH_VELOCITY = FieldSpec::vector("mesh_velocity", Order, Speed);
    /// At the vertices of a plane surface of degree 2: its curvature times the cell size squared.
    BEND = FieldSpec::scalar("bend", Lower, Size);
    /// The P that an outlet which follows the surface holds against the liquid.
    OUTLET_PRESSURE = FieldSpec::scalar("outlet_pressure", Lower, Stress);
    /// The velocity of the frame in which the liquid is stationary.
    TRAVEL = FieldSpec::vector("travel", Global, Speed);
    /// p₀, the multiplier of the volume.
    OFFSET = FieldSpec::scalar("offset", Global, Stress);
    /// A uniform source of liquid, the multiplier of the mean of P.
    SOURCE = FieldSpec::scalar("source", Global, Speed);
    /// A uniform force along each direction that is held, the multiplier of the centroid.
    CENTROID_FORCE = FieldSpec::vector("centroid_force", Global, Stress);
    /// A torque about each axis that is held, the multiplier of the rotation.
    ROTATION_TORQUE = FieldSpec::vector("rotation_torque", Global, Stress);
    /// The factor of force, potential and gravity. Along a branch it is unknown.
    LOAD = FieldSpec::scalar("load", Global, Own);
}
