//! Shapes that change in time.
