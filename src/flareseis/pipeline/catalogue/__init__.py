"""The `events` target: a user's own table of events."""
