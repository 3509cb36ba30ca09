"""Layers as files to download, and the QGIS layer file."""
