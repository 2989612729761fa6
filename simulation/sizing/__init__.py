"""Hydraulic sizings: accumulator banks for a list of actuators."""
