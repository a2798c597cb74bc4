"""Observed events and the tables that hold them."""
