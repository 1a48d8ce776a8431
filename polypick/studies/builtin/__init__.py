"""The built-in studies. Each module here is one, named with hyphens for its underscores.

A module has a docstring, whose first line ``study --list`` shows, and one or both of:

- ``studies(quick: bool)``, which returns a `Study`, or a dict of them by the name of a subfolder;
- ``report(run: Run)``, which draws into ``run.folder`` and returns a dict of tables by name, each
  a list of rows of text with the header first.

A module whose name starts with an underscore is no study.
"""
