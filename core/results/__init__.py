"""The life of a stored result. An app declares a `ResultKind` and registers it with `kinds.result_kinds`."""
