"""Random ordinary problems, judged by what the solver does not use. See docs/accuracy.md."""
