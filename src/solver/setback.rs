//! Failures that a shorter step may cure, kept apart from those that it cannot.

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) enum Setback {
    /// The named callback cannot be evaluated on this shape.
    Refused(&'static str),
    /// A cell would be inverted or nearly flat.
    Distorted,
    /// What else went wrong, as a clause.
    Failed(String),
    Fatal(Error),
}

pub(crate) type Attempt<T> = Result<T, Setback>;

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

impl Setback {
    pub fn stalled() -> Self {
        Self::Failed("the iteration stopped making progress".to_owned())
    }

    /// Passes a fatal error on, and keeps any other setback for a retry.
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
            Self::Distorted => Error::NoConvergence(message(
                "the mesh could not follow the shape, as when a contact angle nears 0 or π",
            )),
            Self::Failed(cause) => Error::NoConvergence(message(&cause)),
            Self::Fatal(error) => error,
        }
    }
}

impl From<Setback> for Error {
    fn from(setback: Setback) -> Self {
        setback.into_error(|cause| format!("On the present shape, {cause}."))
    }
}
