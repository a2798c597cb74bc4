"""From measured periods and damping times to loop parameters."""
