//! The terms of the weak form.
