"""All that parses files of events, one module a step."""
