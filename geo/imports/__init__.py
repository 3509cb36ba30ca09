"""Importing files and declaring facts: the engine, its report, and uploads over HTTP."""
