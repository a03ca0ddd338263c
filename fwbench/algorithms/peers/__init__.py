"""Adapters for other libraries. Each is called the fastest way that it documents."""
