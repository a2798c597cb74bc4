"""From loop parameters to periods and damping times, and back."""
