site_name: wflo-moo
site_description: Wind farm layout optimisation on pymoo
use_directory_urls: false # so that the site also opens from a folder, without a server

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs]

extra_css: [site/style.css]
hooks: [docs/site/links.py]
exclude_docs: |
  *.py
  __pycache__/

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}} # as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            docstring_section_style: list
            extensions: [docs/site/parameters.py]
            filters: ["!^_", "^__call__$"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - index.md
      - Tutorials:
          - tutorials/front-to-layout.md
          - tutorials/your-plant.md
          - tutorials/operator-to-paper.md
          - tutorials/method-to-comparison.md
      - alternatives.md
  - Running:
      - cli.md
      - python.md
      - fronts.md
      - results.md
      - figures.md
  - Your farm:
      - your-site.md
      - plants.md
      - Models:
          - models.md
          - wakes.md
          - flows.md
      - File formats:
          - files.md
          - wind-files.md
          - windio.md
  - Methods and studies:
      - solvers.md
      - algorithms.md
      - extending.md
      - studies.md
      - reports.md
      - reproducibility.md
  - Benchmarks:
      - records.md
      - reproductions.md
      - speed.md
      - Cases:
          - cases/mosetti.md
          - cases/kunakote.md
          - cases/bansal.md
          - cases/hidayat.md
          - cases/massan.md
          - cases/iea37.md
          - cases/iea740.md
          - cases/gecco2015.md
          - cases/cec2005.md
          - cases/reference-fronts.md
  - API:
      - api/index.md
      - api/farm.md
      - api/wakes.md
      - api/cables.md
      - api/objectives.md
      - api/io.md
      - api/problems.md
      - api/algorithms.md
      - api/plots.md
      - api/study.md
