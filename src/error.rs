//! The one error type. Each variant is one code of the C API.

/// Why a call failed. The text says what could not be done, why, and what to try.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value, key or combination of settings is not allowed.
    #[error("{0}")]
    Argument(String),
    /// A mesh, or a mesh file's content, is broken or unsupported.
    #[error("{0}")]
    Mesh(String),
    /// A file could not be read or written, or a checkpoint is damaged.
    #[error("{0}")]
    Io(String),
    /// A host's callback failed or returned a value that is not usable.
    #[error("{0}")]
    Callback(String),
    /// No valid, converged state was found.
    #[error("{0}")]
    NoConvergence(String),
    /// A size or memory limit would be passed.
    #[error("{0}")]
    Limit(String),
    /// The call does not fit the handle's present state.
    #[error("{0}")]
    State(String),
    /// The progress callback asked to stop.
    #[error("{0}")]
    Cancelled(String),
    /// A fault in the library.
    #[error("{0}")]
    Internal(String),
}

/// The result of any call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// The end of a message about an unknown name: the nearest known one.
pub(crate) fn suggestion<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let unknown: String = unknown.to_lowercase().chars().take(64).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let is_part = name.contains(&unknown) || unknown.contains(&name);
        strsim::normalized_damerau_levenshtein(&unknown, &name) + if is_part { 0.25 } else { 0.0 }
    };
    known
        .into_iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .map_or_else(String::new, |nearest| format!(" Did you mean \"{nearest}\"?"))
}
