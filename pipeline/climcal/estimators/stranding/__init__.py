"""The emissions intensity of dirty capital, asset by asset, after Campiglio, Dietz and Venmans."""
