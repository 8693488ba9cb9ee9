//! Sparse factorisation, orderings and Krylov methods.
