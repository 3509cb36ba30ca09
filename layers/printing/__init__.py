"""Printed output: the hazard map as a PDF, and the plan's appendix as a workbook."""
