# Loads the example study, or the configs listed in TURAS_STUDIES.
load_from:
  - python_module:
      module_name: turas_pipeline.definitions
      location_name: turas
