"""Where claims stop holding: one function a claim, which reads a scan."""
