"""Settings for the slides. Each build of the book writes them to _build/html/slides."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "_ext"))

root_doc = "lecture"
extensions = ["myst_parser", "sphinx.ext.mathjax", "sphinx_revealjs", "from_book"]
myst_enable_extensions = ["colon_fence", "dollarmath", "attrs_block"]
html_copy_source = False
html_favicon = "../_static/favicon.svg"

# The book's own MathJax and playground
mathjax_path = "../../_static/mathjax/tex-chtml.js"
mathjax3_config = {"chtml": {"matchFontHeight": False}}  # hidden slides have no height
templates_path = ["_templates", "../_static/playground"]
html_additional_pages = {"playground": "frame.html"}

revealjs_static_path = ["_static"]
revealjs_style_theme = "slides.css"
revealjs_script_files = ["slides.js"]
revealjs_script_plugins = [
    {"name": "RevealNotes", "src": "revealjs/plugin/notes/notes.js"}
]
revealjs_use_section_ids = True
revealjs_script_conf = {
    "width": 1280,
    "height": 720,
    "margin": 0,
    "maxScale": 4,
    "center": False,
    "display": "flex",
    "hash": True,
    "navigationMode": "linear",
    "slideNumber": "c/t",
    "transition": "none",
    "controlsTutorial": False,
    "defaultTiming": 60,  # turns on the pacing clock; slides.js sets each slide's time
    "pdfSeparateFragments": False,
}

# The parts of reveal.js that we do not use
exclude_patterns = [
    "revealjs/css",
    "revealjs/dist/theme",
    "revealjs/plugin/[!n]*",
    "**.map",
    "**.esm.js",
]
