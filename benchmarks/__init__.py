"""Benchmarks against peers: `python -m benchmarks.NAME`. See docs/performance.md."""
