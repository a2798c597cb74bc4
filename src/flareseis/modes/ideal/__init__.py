"""The general ideal solver: shooting, along a path below the resonance for the kink."""
