"""Commands that run a verifier with oscsat deciding."""
