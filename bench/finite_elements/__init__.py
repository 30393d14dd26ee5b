"""Stillfilm beside Taylor–Hood finite elements on a moving mesh, written with pyoomph."""
