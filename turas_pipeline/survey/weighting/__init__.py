"""Rim weights, made from Population_Margins."""
