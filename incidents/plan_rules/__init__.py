"""The rules of a government's own plan, declared as data: staffing levels and deadlines."""
