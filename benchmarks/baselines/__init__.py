"""Plain NumPy versions of the fast code: the references for tests, and the baselines for timing."""
