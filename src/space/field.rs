//! What a field is. Remeshing, checkpoints, norms and time steps loop over a list of these.

/// A field's place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FieldSpec {
    /// As in a checkpoint.
    pub name: &'static str,
    /// A vector is stored with three components in every geometry.
    pub is_vector: bool,
    pub degree: Degree,
    pub unit: Unit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Degree {
    /// That of the geometry.
    Order,
    /// One less, as for the pressure of Taylor–Hood elements.
    Lower,
    /// One value for the whole liquid, such as a multiplier.
    Global,
}

/// What a field is measured by, in a norm and when the solver's units change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Length,
    /// A length that follows from the shape. It is measured by the liquid's size, and not by its motion.
    Size,
    Speed,
    Stress,
    /// Its own largest value.
    Own,
}

/// The geometry is the first field of every list.
pub(crate) const POSITION: FieldId = FieldId(0);
pub(crate) const POSITION_SPEC: FieldSpec =
    FieldSpec::vector("points", Degree::Order, Unit::Length);

impl FieldSpec {
    pub const fn scalar(name: &'static str, degree: Degree, unit: Unit) -> Self {
        Self { name, is_vector: false, degree, unit }
    }

    pub const fn vector(name: &'static str, degree: Degree, unit: Unit) -> Self {
        Self { name, is_vector: true, degree, unit }
    }

    /// The numbers stored for each node.
    pub fn stride(&self) -> usize {
        if self.is_vector { 3 } else { 1 }
    }

    /// The components that are in use. A global vector may use all three in any geometry.
    pub fn width(&self, dim: usize) -> usize {
        if self.degree == Degree::Global { self.stride() } else { self.stride().min(dim) }
    }
}
