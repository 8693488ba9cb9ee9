//! The built-in linear solver: LU factors, in a precision that suits the matrix and the memory.

use std::sync::{Arc, Weak};

use super::layout::Layout;
use super::lu::{Factors, Orientation};
use super::{LinearSolver, Matrix, Pattern, Poll, Precision, Workers};
use crate::{Error, Result};

#[derive(Default)]
pub(crate) struct Multifrontal {
    /// `None` before an analysis, and after a denial of memory.
    factors: Option<Factors>,
    request: Option<Request>,
}

/// The arguments of the last analysis.
struct Request {
    /// Identifies the pattern without keeping its memory.
    layout: Weak<Layout>,
    precision: Precision,
    memory_limit: f64,
}

impl Request {
    fn is_for(&self, pattern: &Pattern) -> bool {
        self.layout.as_ptr() == Arc::as_ptr(&pattern.layout)
    }
}

impl Multifrontal {
    /// Factors of exactly this precision. Any others are freed first.
    fn factors_in(&mut self, pattern: &Pattern, precision: Precision) -> Result<&mut Factors> {
        let kept = self.factors.take().filter(|factors| factors.precision() == precision);
        Ok(self.factors.insert(kept.map_or_else(|| Factors::new(pattern, precision), Ok)?))
    }

    fn factors(&mut self) -> &mut Factors {
        self.factors.as_mut().expect("a solve follows a factorisation")
    }
}

impl LinearSolver for Multifrontal {
    fn analyse(
        &mut self,
        pattern: &Pattern,
        precision: Precision,
        memory_limit: f64,
    ) -> Result<()> {
        let last = self.request.as_ref().filter(|request| request.is_for(pattern));
        if last.is_none_or(|it| (it.precision, it.memory_limit) != (precision, memory_limit)) {
            check_limit(pattern, precision, memory_limit)?;
        }
        if last.is_none() {
            self.factors = None;
        }
        if self.factors.as_ref().is_none_or(|factors| factors.precision() < precision) {
            self.factors_in(pattern, precision)?;
        }
        self.request =
            Some(Request { layout: Arc::downgrade(&pattern.layout), precision, memory_limit });
        Ok(())
    }

    fn factor(
        &mut self,
        pattern: &Pattern,
        matrix: &Matrix,
        workers: &Workers,
        poll: Poll,
    ) -> Result<u32> {
        let request = self.request.as_ref().filter(|request| request.is_for(pattern));
        let &Request { precision, memory_limit, .. } = request.ok_or_else(|| {
            Error::Internal("A matrix was factored before its pattern was analysed.".to_owned())
        })?;
        let (factors, mut count) = (self.factors_in(pattern, precision)?, 0);
        loop {
            count += 1;
            let growth = factors.factor(pattern, matrix, workers, poll)?;
            let needed = Precision::for_growth(growth, pattern.len());
            if needed <= factors.precision() || check_limit(pattern, needed, memory_limit).is_err()
            {
                return Ok(count);
            }
            // A rough factor may still serve. If not, the caller asks for more and gets the error.
            match Factors::new(pattern, needed) {
                Err(Error::Limit(_)) => return Ok(count),
                finer => *factors = finer?,
            }
        }
    }

    fn precision(&self) -> Precision {
        self.factors.as_ref().map_or(Precision::Bfloat16, Factors::precision)
    }

    fn solve(&mut self, pattern: &Pattern, x: &mut [f64], workers: &Workers) {
        self.factors().solve(pattern, Orientation::Plain, x, workers);
    }

    fn solve_transposed(&mut self, pattern: &Pattern, x: &mut [f64], workers: &Workers) {
        self.factors().solve(pattern, Orientation::Transposed, x, workers);
    }

    fn touch(&mut self) {
        self.factors.iter_mut().for_each(Factors::touch);
    }
}

fn check_limit(pattern: &Pattern, precision: Precision, memory_limit: f64) -> Result<()> {
    let needed = pattern.peak_bytes(precision) as f64;
    if needed <= memory_limit {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "Solving for {} unknowns needs about {needed:.3e} bytes, but \"memory_limit\" is \
         {memory_limit:.3e}. Use larger cells or a symmetry plane, or raise the limit.",
        pattern.len()
    )))
}
