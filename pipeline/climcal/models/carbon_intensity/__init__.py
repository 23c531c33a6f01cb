"""The Solow model with abatement capital of Garcia Sanchez and Pierrard."""
