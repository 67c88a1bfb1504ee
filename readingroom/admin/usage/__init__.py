"""The administrator's commands for usage counts."""
