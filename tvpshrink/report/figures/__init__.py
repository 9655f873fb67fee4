"""Figures. Each kind turns results into a `Chart` of panels, and `page` lays those out."""
