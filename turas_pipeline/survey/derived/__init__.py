"""The variables that Derived_Variables makes from others."""
