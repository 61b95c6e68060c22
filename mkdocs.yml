# pip install -r docs/requirements.txt, and then: mkdocs serve, or mkdocs build --strict
site_name: duckclique
site_description: Clique search as ordinary DuckDB table functions
site_dir: build/site
use_directory_urls: false  # so that the pages also open straight from disk

nav:
  - Install and run a first query: index.md
  - How to:
      - edges.md
      - questions.md
      - metadata.md
      - speed.md
      - notebooks.md
      - cli.md
      - distributed.md
      - troubleshooting.md
  - Reference:
      - reference.md
      - python.md
      - files.md
      - guarantees.md
  - Background:
      - benchmarks.md
      - algorithms.md
      - design.md

exclude_docs: |
  *.py
  __pycache__/
  requirements.txt

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

hooks:
  - docs/publish_linked_files.py

theme:
  name: readthedocs
  highlightjs: false  # it would come from another host, so Pygments colours the code instead
extra_css:
  - style.css
markdown_extensions:
  - pymdownx.highlight: {noclasses: true, pygments_style: xcode}
  - pymdownx.superfences  # for code inside lists
  - toc: {permalink: "#"}
