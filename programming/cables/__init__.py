"""Ports, and the ways to open one."""
