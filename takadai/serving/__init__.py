"""Production serving: request lanes, read replicas, outage fallback, headers, health checks and logs."""
