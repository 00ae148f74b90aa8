"""Recorded logs, and the missions' own estimators run on them."""
