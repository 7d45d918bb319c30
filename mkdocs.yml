site_name: slidesim
site_description: How far does a rock slope slide in an earthquake, and does it stop?
strict: true
exclude_docs: |
  /generate/
  *.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  icon:
    logo: material/slope-downhill
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - navigation.tabs.sticky
    - search.highlight
extra_css:
  - theme/manual.css

plugins:
  - offline
  - search:
      # A key such as crack_depth_m stays whole, also after a table's name and a dot.
      separator: '[\s\-,:;!=\[\]()"`/]+|\.(?!\d)'
hooks:
  - docs/theme/equations.py
  - docs/theme/line_breaks.py
  - docs/theme/search.py

markdown_extensions:
  - sane_lists
  - tables
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - First hour:
      - start/tutorial.md
      - start/road-cut.md
      - start/regional-map.md
      - start/notebook.md
  - Guides:
      - guides/workbench.md
      - guides/slopes.md
      - guides/records.md
      - guides/choosing-a-law.md
      - guides/sensitivity.md
      - guides/selection.md
      - guides/design.md
      - guides/sweeps.md
      - guides/maps.md
      - guides/laboratory.md
      - guides/estimates.md
      - guides/slammer.md
  - Theory:
      - theory/model.md
      - theory/slopes.md
      - theory/laws.md
      - theory/estimates.md
      - theory/verification.md
      - theory/field-cases.md
      - theory/references.md
      - glossary.md
  - Reference:
      - reference/commands.md
      - reference/scenario.md
      - reference/outputs.md
      - reference/warnings.md
      - reference/api.md
      - reference/functions.md
      - reference/records.md
      - reference/tables.md
      - reference/maps.md
      - reference/laboratory.md
      - reference/methods.md
      - reference/slammer.md
      - reference/verification-laws.md
      - performance.md
      - architecture.md
