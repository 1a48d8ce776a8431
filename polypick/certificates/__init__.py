"""Certificates, their independent checkers, and their export. Nothing here searches."""
