//! Failures that a shorter step may cure, kept apart from those that it cannot.

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// The named callback cannot be evaluated on this shape.
    Refused(&'static str),
    /// A cell would be inverted or nearly flat.
    Distorted,
    /// The surface would pass into a wall near this place.
    EntersWall(String),
    /// What else went wrong, as a clause.
    Other(String),
    /// No retry may hide this.
    Fatal(Error),
}

pub(crate) type Attempt<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl Failure {
    pub fn stalled() -> Self {
        Self::Other("the iteration stopped making progress".to_owned())
    }

    /// Passes a fatal error on, and keeps any other failure for a retry.
    pub fn recoverable(self) -> crate::Result<Self> {
        match self {
            Self::Fatal(error) => Err(error),
            other => Ok(other),
        }
    }

    /// The error once no retry is left. `message` builds its text around the cause.
    pub fn into_error(self, message: impl FnOnce(&str) -> String) -> Error {
        match self {
            Self::Refused(name) => {
                Error::Callback(message(&format!("the {name} callback could not be evaluated")))
            }
            Self::Distorted => Error::NoConvergence(message("cells of the mesh became flat")),
            Self::EntersWall(place) => Error::NoConvergence(message(&format!(
                "the surface would enter a wall near {place} (if the wall ends at a pinned line, set \
                 its \"sharp_edge\")"
            ))),
            Self::Other(cause) => Error::NoConvergence(message(&cause)),
            Self::Fatal(error) => error,
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.into_error(|cause| format!("On the present shape, {cause}."))
    }
}
