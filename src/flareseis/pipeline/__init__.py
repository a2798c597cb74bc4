"""All that exists for the workflow: settings, jobs, the audit and the report."""
