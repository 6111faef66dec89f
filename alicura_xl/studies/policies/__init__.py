"""Operating policies, which decide each period's release without knowing the later inflows."""
