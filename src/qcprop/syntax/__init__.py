"""Text, and the syntaxes that files of calculi and of networks share."""
