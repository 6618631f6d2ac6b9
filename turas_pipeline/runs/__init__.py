"""The stages of a study as plain calls, their fingerprints and the store. No Dagster."""
