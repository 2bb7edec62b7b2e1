"""Steps that estimate from field data, for any study to draw on."""
