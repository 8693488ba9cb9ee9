//! What holds on one named boundary, in the solver's units.

use crate::fem::Point;

/// What a boundary is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundaryKind {
    /// A solid. The liquid sticks to it, unless it has a slip length.
    Wall = 0,
    /// The surface between the liquid and a gas.
    FreeSurface = 1,
    /// A plane of mirror symmetry, or the axis.
    Symmetry = 2,
    /// An opening with a given velocity.
    Inflow = 3,
    /// An opening with a given pressure, which the liquid crosses straight.
    Outflow = 4,
}

use BoundaryKind::{FreeSurface, Inflow, Outflow, Symmetry, Wall};

impl BoundaryKind {
    /// In the order of their codes.
    pub(crate) const ALL: [Self; 5] = [Wall, FreeSurface, Symmetry, Inflow, Outflow];

    pub(crate) fn noun(self) -> &'static str {
        ["a wall", "a free surface", "a symmetry plane", "an inflow", "an outflow"][self as usize]
    }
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
    /// Whether its pressure is that of the jet or film that leaves through it, and not `pressure`.
    pub follows_surface: bool,
    pub velocity: Point,
    pub is_driven: bool,
    /// Whether a key that acts at the contact line, or the slip length, is a field.
    pub varies: bool,
    /// Whether its shape is given by a field.
    pub has_shape: bool,
}

/// The constants of a contact line's law. A field replaces each of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Wetting {
    /// Of the receding and the advancing angle.
    pub cosines: [f64; 2],
    pub has_hysteresis: bool,
    /// ζ/η, and ln(L/ℓ).
    pub friction: f64,
    pub cox_voinov: f64,
    /// The cosine that the homotopy starts from.
    pub first_cosine: f64,
}

impl Wetting {
    /// No surface can pull as hard as these cosines would hold.
    pub const PINNED: [f64; 2] = [10.0, -10.0];
}

impl Boundary {
    /// Whether the liquid on it has its velocity.
    pub fn sticks(&self) -> bool {
        self.kind == Inflow || (self.kind == Wall && self.slip_length == 0.0)
    }

    /// Whether the liquid on it is at rest.
    pub fn holds_still(&self) -> bool {
        self.kind == Wall && self.sticks() && !self.is_driven
    }
}
