"""What users hand over, checked: tables, arguments, equations and their own models."""
