"""Text or SymPy gives one tree, and one walker expands it into any ring. No text is run as code."""
