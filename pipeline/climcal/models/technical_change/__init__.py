"""The optimal-policy model with technical change of Coppens, Dietz and Venmans."""
