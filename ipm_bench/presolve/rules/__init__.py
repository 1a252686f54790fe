"""The reductions: one kernel a rule, with its undo step beside it."""
