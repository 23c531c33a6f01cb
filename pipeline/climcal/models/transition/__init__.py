"""The transition model of Campiglio, Dietz and Venmans, without shocks."""
