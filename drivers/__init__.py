"""Buses, device profiles and channels: named values with time and quality, and actuators."""
