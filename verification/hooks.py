"""What this app registers. docs/hooks.md describes each hook."""
