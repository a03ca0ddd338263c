"""Figures: panels, their layout on a page, and what each figure shows."""
