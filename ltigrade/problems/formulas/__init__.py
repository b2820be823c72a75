"""An instructor's formulas, which may do the work that a student's answer may not: inv, eig, expm, diff."""
