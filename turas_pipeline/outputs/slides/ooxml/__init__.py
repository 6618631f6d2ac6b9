"""The XML of slides, charts and their sheets, by ECMA-376. It knows nothing of surveys."""
