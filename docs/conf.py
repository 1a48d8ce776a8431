"""Sphinx's settings. ``make docs`` builds the site, which needs no network to be built or read."""

import sys
from pathlib import Path

DOCS = Path(__file__).parent
sys.path[:0] = [str(DOCS.parent), str(DOCS / "extensions")]

project = html_title = "polypick"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "matplotlib.sphinxext.plot_directive",
    "generated_reference",
]

myst_enable_extensions = ["colon_fence", "deflist", "dollarmath"]
myst_heading_anchors = 4
# Quotes and double hyphens are typed into commands, so they must stay as they are.
smartquotes = False
highlight_language = "pycon"
default_role = "literal"

autodoc_member_order = "groupwise"
autodoc_typehints = "none"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_preprocess_types = True
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

plot_formats = [("png", 144)]
plot_html_show_formats = plot_html_show_source_link = False
plot_rcparams = {"figure.figsize": (7, 3.6), "figure.constrained_layout.use": True}
plot_apply_rcparams = True
plot_working_directory = str(DOCS.parent)

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_search_scorer = str(DOCS / "extensions" / "scorer.js")
html_copy_source = html_show_copyright = False
