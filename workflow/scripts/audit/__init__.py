"""The paper's claims, the checks of its statements, and the rules for verdicts."""
