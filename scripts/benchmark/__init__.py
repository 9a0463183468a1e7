"""Builds, checks and measures the case studies in examples/."""
