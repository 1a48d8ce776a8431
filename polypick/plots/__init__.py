"""Figures. Each function takes ``ax=`` and returns the axes it drew on."""
