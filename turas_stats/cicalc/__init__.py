"""Intervals from respondents' yes/no answers, under the names of the R package cicalc."""
