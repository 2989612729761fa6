"""LOPA scenarios and the register of layers: from a worksheet to a requirement on a SIF."""
