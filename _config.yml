title: White Sturgeon Population Dynamics
author: The sturgeon-core developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, data, sturgeon_core, tests, "**/.ipynb_checkpoints"]

execute:
  # The cache cannot see changes in the library, so every build executes afresh.
  execute_notebooks: force
  timeout: 1800
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

html:
  use_download_button: true
  home_page_in_navbar: true

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sturgeon_core.report.sphinx_extension]
  recursive_update: true
  config:
    # Any item here brings a second header, whose hidden button takes over the phone menu.
    html_theme_options: {navbar_persistent: []}
    html_static_path: [book/_static]
    html_css_files: [book.css, tables.css, print.css]
    html_js_files: [explorer.js]
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_render_markdown_format: myst
    nb_render_plugin: sturgeon
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
