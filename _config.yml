# Settings for Jupyter Book 1. Version 2 is configured differently.
title: Modal Clustering and Its Bandwidths
author: ""
copyright: ""

repository:
  # The public address of your copy, such as https://github.com/OWNER/NAME. With it,
  # each chapter gains links to Binder and Colab, and its notebooks install the package
  # from there.
  url: ""

only_build_toc_files: true
exclude_patterns: [".*", lib, tests, build, book/_ext, book/notebooks, book/course]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: cache # book/_ext empties and refills the cache on every build
  timeout: 1800
  stderr_output: warn

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  extra_footer: >-
    <p>After Casa, Chacón and Menardi, <em>Modal clustering asymptotics with
    applications to bandwidth selection</em>. This book is not their work.
    Its text and code are under the MIT licence.</p>

sphinx:
  local_extensions:
    booktools: book/_ext
  recursive_update: true
  config:
    # Jupyter Book's own list, less sphinx_thebe, whose script throws an error on
    # every page, and with what this book adds.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_proof
      - sphinx_exercise
      - sphinx-mathjax-offline
      - booktools
    language: en
    autodoc_typehints: none # the docstrings give the types in words
    autodoc_member_order: bysource
    napoleon_use_rtype: false
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    strip_signature_backslash: true # or labels_ loses its underscore
    bibtex_reference_style: author_year_round # defined in book/_ext
    bibtex_default_style: plain
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    html_static_path: [book/_static]
    html_css_files: [book.css, print.css]
    html_js_files: [book.js]
    togglebutton_open_on_print: false # a printed page must not give the solutions away
    html_favicon: book/_static/favicon.svg
    html_copy_source: false
    html_context:
      default_mode: auto # light or dark as the reader's system is; unset, the theme logs an error
    html_theme_options:
      use_download_button: false # its notebook is full of raw directives
      navbar_persistent: [] # or a second header takes over the menu buttons
      footer_content_items: [extra-footer.html]
