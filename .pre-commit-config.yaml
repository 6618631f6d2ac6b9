# `pre-commit install` turns these on. They use the versions pinned in constraints.txt, so
# activate the virtual environment before you commit.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^turas_(stats|pipeline)/
        pass_filenames: false
      - id: import-linter
        name: import layers
        entry: lint-imports
        language: system
        files: ^turas_(stats|pipeline)/
        pass_filenames: false
