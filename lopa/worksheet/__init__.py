"""The LOPA worksheet, and the pages of scenarios and protection layers."""
