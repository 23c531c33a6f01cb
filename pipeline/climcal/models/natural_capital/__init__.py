"""The natural-capital model of Benmir, Mori, Roman and Tarsia (2024)."""
