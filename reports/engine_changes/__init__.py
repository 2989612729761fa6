"""What an upgrade of the calculation engine did to verdicts."""
